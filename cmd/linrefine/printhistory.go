package main

// This file prints a report on a recorded history.

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/model/verdict"
)

func (c *console) printHistoryReport(r *verdict.Report) {
	about, check := r.Recorded, r.Checks[verdict.Linearizability]
	c.printHeading(r)
	if about.Operations+about.Failed > 0 {
		c.Paragraph("", historySize(about))
	}
	meaning := map[verdict.Verdict]string{
		verdict.Holds:   textOf(verdict.Linearizability).Holds,
		verdict.Fails:   "the history has no sequential explanation",
		verdict.Unknown: check.Reason,
	}
	c.Printf("\n")
	c.Paragraph("  linearizability  "+c.verdictWord(check.Verdict)+"  ", meaning[check.Verdict])
	for i, note := range check.Notes {
		if i == 0 {
			c.Printf("\n")
		}
		c.Paragraph("note: ", note)
	}
	c.printWitnesses(r, printOptions{})
	c.printLinearization(about)
	how := strings.Join(about.Algorithms, " and ")
	if r.Stats.States > 0 {
		how = strings.TrimPrefix(how+", "+plural(r.Stats.States, "state"), ", ")
	}
	c.Printf("\n%s\n", c.styled(faint, strings.TrimPrefix(fmt.Sprintf("%s, %.2f s", how, r.Stats.Seconds), ", ")))
}

func historySize(about *verdict.Recorded) string {
	text := plural(about.Operations, "call")
	if about.Processes == 1 {
		text += " by 1 process"
	} else if about.Processes > 1 {
		text += " by " + grouped(int64(about.Processes)) + " processes"
	}
	if about.Parts > 1 {
		text += " on " + plural(about.Parts, "key")
	}
	if about.Pending > 0 {
		text += ", " + grouped(int64(about.Pending)) + " with unknown outcome"
	}
	if about.Failed > 0 {
		text += "; " + grouped(int64(about.Failed)) + " more failed and had no effect"
	}
	return text
}

// printLinearization prints a call a line: where it is, who made it, and the state that it leaves.
func (c *console) printLinearization(about *verdict.Recorded) {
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
		rows = append(rows, [4]string{strconv.Itoa(call.Line), about.Threads[call.Thread], c.symbols(text), state})
	}
	var widths [3]int
	for _, row := range rows {
		for i := range widths {
			widths[i] = min(48, max(widths[i], len([]rune(row[i]))))
		}
	}
	var table strings.Builder
	for _, row := range rows {
		table.WriteString(withoutControls(fmt.Sprintf("  %*s  %-*s  %-*s  %s", widths[0], row[0], widths[1], row[1], widths[2], row[2], row[3])) + "\n")
	}
	c.Printf("\n%s\n%s", c.styled(bold, "A linearization"), table.String())
}
