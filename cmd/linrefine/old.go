package main

// This file keeps the names that the files of prove use, until they print through package report.

import (
	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/model/verdict"
)

type printOptions = report.Options

type checkText struct {
	name                verdict.Name
	title, holds, fails string
}

var checkTexts []checkText

const bold, faint = report.Bold, report.Faint

var (
	padRight        = report.PadRight
	visibleWidth    = report.VisibleWidth
	withoutControls = report.WithoutControls
	distinct        = report.Distinct
	shellJoin       = report.ShellJoin
)

func register(func(*console) *cobra.Command) {}

func plural[N int | int64](n N, noun string) string { return report.Plural(n, noun) }

func inPrintOrder(checks map[verdict.Name]*verdict.Check) []verdict.Name {
	return report.Checks(&verdict.Report{Checks: checks})
}

func (c *console) styled(s report.Style, text string) string          { return c.Styled(s, text) }
func (c *console) symbols(text string) string                         { return c.Symbols(text) }
func (c *console) verdictWord(v verdict.Verdict) string               { return c.VerdictWord(v) }
func (c *console) printHeading(r *verdict.Report)                     { c.Heading(r) }
func (c *console) printVerdicts(r *verdict.Report)                    { c.Verdicts(r) }
func (c *console) printWitnesses(r *verdict.Report, o report.Options) { c.Witnesses(r, o) }
func (c *console) printStats(s verdict.Stats)                         { c.Stats(s) }
