package report

// This file prints a report on a recorded history.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/linrefine/linrefine/model/verdict"
)

// History prints the report on a recorded history.
func (p *Printer) History(r *verdict.Report) {
	about, check := r.Recorded, r.Checks[verdict.Linearizability]
	p.Heading(r)
	if about.Operations+about.Failed > 0 {
		p.Paragraph("", historySize(about))
	}
	notion := NotionOf(verdict.Linearizability)
	notion.Fails = "the history has no sequential explanation" // there is only the one run
	p.Printf("\n")
	p.Paragraph("  "+notion.Title+"  "+p.VerdictWord(check.Verdict)+"  ", meaning(notion, check))
	if len(check.Notes) > 0 {
		p.Printf("\n")
	}
	for _, note := range check.Notes {
		p.Paragraph("note: ", note)
	}
	p.Witnesses(r, Options{})
	p.linearization(about)

	var cost []string
	if len(about.Algorithms) > 0 {
		cost = append(cost, strings.Join(about.Algorithms, " and "))
	}
	if r.Stats.States > 0 {
		cost = append(cost, Plural(r.Stats.States, "state"))
	}
	cost = append(cost, fmt.Sprintf("%.2f s", r.Stats.Seconds))
	p.Printf("\n%s\n", p.Styled(Faint, strings.Join(cost, ", ")))
}

// OneOfHistories prints the report on one of several histories: in one line,
// unless it has a witness or a linearization to show.
func (p *Printer) OneOfHistories(r *verdict.Report) {
	check := r.Checks[verdict.Linearizability]
	if len(check.Witnesses) > 0 || len(r.Recorded.Linearization) > 0 {
		p.Printf("\n")
		p.History(r)
		p.Printf("\n")
		return
	}
	const margin = len(verdict.Unknown) + 1
	p.Printf("%s%s\n", PadRight(p.VerdictWord(check.Verdict), margin), WithoutControls(r.Recorded.File))
	for _, note := range append(slices.Clone(check.Notes), check.Reason) {
		if note != "" {
			p.Paragraph(PadRight("", margin), note)
		}
	}
}

// Tally counts the verdicts on so many files. A file with no verdict was in error.
func (p *Printer) Tally(files int, verdicts []verdict.Verdict) {
	counts := map[verdict.Verdict]int{}
	for _, v := range verdicts {
		counts[v]++
	}
	tally := fmt.Sprintf("%d linearizable, %d not", counts[verdict.Holds], counts[verdict.Fails])
	if counts[verdict.Unknown] > 0 {
		tally += fmt.Sprintf(", %d unknown", counts[verdict.Unknown])
	}
	if files > len(verdicts) {
		tally += fmt.Sprintf(", %d in error", files-len(verdicts))
	}
	p.Printf("%s: %s\n", Plural(files, "file"), tally)
}

func historySize(about *verdict.Recorded) string {
	text := Plural(about.Operations, "call")
	if about.Processes == 1 {
		text += " by 1 process"
	} else if about.Processes > 1 {
		text += " by " + Grouped(about.Processes) + " processes"
	}
	if about.Parts > 1 {
		text += " on " + Plural(about.Parts, "key")
	}
	if about.Pending > 0 {
		text += ", " + Grouped(about.Pending) + " with unknown outcome"
	}
	if about.Failed > 0 {
		text += "; " + Grouped(about.Failed) + " more failed and had no effect"
	}
	return text
}

// linearization prints a call a line: where it is, who made it, and the state that it leaves.
func (p *Printer) linearization(about *verdict.Recorded) {
	if len(about.Linearization) == 0 {
		return
	}
	rows := [][4]string{{"line", "process", "call", "state after it"}}
	for _, call := range about.Linearization {
		text := call.Call
		if call.Output != "" {
			text += " → " + call.Output
		} else if call.End < 0 {
			text += " (outcome unknown)"
		}
		state := call.State
		if call.Part != "" {
			state = call.Part + ": " + state
		}
		rows = append(rows, [4]string{strconv.Itoa(call.Line), about.Threads[call.Thread], p.Symbols(text), state})
	}
	const widestAligned = 48 // a longer cell does not push the other rows aside
	var widths [3]int
	for _, row := range rows {
		for i := range widths {
			widths[i] = min(widestAligned, max(widths[i], utf8.RuneCountInString(row[i])))
		}
	}
	// The table is printed at once, since it can have a million rows.
	var table strings.Builder
	for _, row := range rows {
		line := fmt.Sprintf("  %*s  %-*s  %-*s  %s", widths[0], row[0], widths[1], row[1], widths[2], row[2], row[3])
		table.WriteString(WithoutControls(line) + "\n")
	}
	p.Section("A linearization")
	p.Printf("%s", table.String())
}
