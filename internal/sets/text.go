package sets

// This file prints listings and counts as text.

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/linrefine/linrefine/internal/report"
)

// A Text prints the answers to one query.
type Text struct {
	Printer   *report.Printer
	Query     Query
	One, Many string // what the set holds, such as history and histories
}

// Listing prints a sequence a line, and their number.
func (t Text) Listing(listing *Listing) {
	const widestAligned = 70 // a longer sequence does not push the remarks on the others aside
	p := t.Printer
	t.heading(listing.Scope)
	width := 0
	for _, s := range listing.Sequences {
		if n := report.VisibleWidth(p.Symbols(s.Text)); n < widestAligned && remarkOn(s) != "" {
			width = max(width, n)
		}
	}
	for _, s := range listing.Sequences {
		line := p.Symbols(report.WithoutControls(s.Text))
		if remark := remarkOn(s); remark != "" {
			line = report.PadRight(line, width) + "   " + p.Styled(report.Faint, report.WithoutControls(remark))
		}
		p.Printf("  %s\n", line)
	}
	if len(listing.Sequences) > 0 {
		p.Printf("\n")
	}
	total := t.counted(big.NewInt(int64(len(listing.Sequences))))
	if listing.More {
		total += " listed, and there are more (--limit 0 lists all, --count counts them)"
	}
	t.total(total, listing.Scope)
}

// remarkOn says how a sequence ends, where its notation does not.
func remarkOn(s Sequence) string {
	switch {
	case s.Ending == Stops || s.Ending == Repeats:
		return ""
	case s.Ending == Forbidden:
		return "not allowed"
	case len(s.Calls) > 0:
		return fmt.Sprintf("%s in %s", s.Ending, strings.Join(s.Calls, " or "))
	}
	return string(s.Ending)
}

// Counts prints how many sequences there are of each sort.
func (t Text) Counts(counts *Counts) {
	t.heading(counts.Scope)
	total := t.counted(counts.Total)
	if counts.Total.Cmp(counts.Finite) != 0 {
		total += fmt.Sprintf(" (%s finite, %s diverging, %s aborting)", counts.Finite, counts.Diverging, counts.Aborting)
	}
	if counts.Stopped != "" {
		total = "at least " + total
	}
	t.total(total, counts.Scope)
	if counts.Lassos {
		t.Printer.Printf("those that repeat for ever are listed, but not counted\n")
	}
}

func (t Text) counted(n *big.Int) string {
	if n.IsInt64() && n.Int64() == 1 {
		return "1 " + t.One
	}
	return n.String() + " " + t.Many
}

func (t Text) heading(scope Scope) {
	p := t.Printer
	switch {
	case t.Query.Minus:
		p.Printf("%s of %s that %s does not allow\n", t.Many, p.Name(scope.Impl), p.Name(scope.Spec))
	case t.Query.Spec:
		p.Printf("%s of %s\n", t.Many, p.Name(scope.Spec))
	default:
		p.Printf("%s of %s\n", t.Many, p.Name(scope.Impl))
	}
	if scope.Bounds != nil {
		p.Paragraph("bounds: ", scope.Bounds.String())
	}
	p.Printf("\n")
}

func (t Text) total(total string, scope Scope) {
	if scope.Depth > 0 {
		total += fmt.Sprintf(" up to length %d; there may be longer ones (--depth)", scope.Depth)
	}
	t.Printer.Printf("%s\n", total)
	if scope.Stopped != "" {
		t.Printer.Paragraph("incomplete: ", scope.Stopped)
	}
}
