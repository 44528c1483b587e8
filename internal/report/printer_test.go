package report

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

func TestParagraphWrapsUnderItsLead(t *testing.T) {
	stdout := new(strings.Builder)
	p := &Printer{Out: stdout, Width: 20, Colour: true, ASCII: true}
	p.Paragraph(p.Styled(Bold, "note")+": ", "Pop() → 1 comes \x1bbefore it")
	if want := "\x1b[1mnote\x1b[0m: Pop() -> 1\n      comes  before\n      it\n"; stdout.String() != want {
		t.Errorf("got %q, want %q", stdout, want)
	}
}

func TestShellReadsBackWhatWasJoined(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a POSIX shell")
	}
	words := []string{"plain", "", `Put("it's") | Get(); $HOME`, "a\\b `c` *", "~", "#"}
	output, err := exec.Command("sh", "-c", `printf '%s\n' `+ShellJoin(words...)).Output()
	if got := strings.Split(strings.TrimSuffix(string(output), "\n"), "\n"); err != nil || !slices.Equal(got, words) {
		t.Errorf("got %q, %v; want %q", got, err, words)
	}
}

func TestRanges(t *testing.T) {
	for want, numbers := range map[string][]int{"shard 2": {2}, "shards 1-3,7,9-10": {1, 2, 3, 7, 9, 10}} {
		if got := Numbered("shard", numbers); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatIsAllowedIsSaidOnce(t *testing.T) {
	for _, test := range []struct {
		summary string
		allowed []string
		listed  bool
	}{
		{"It could only return 1 or 2.", []string{"1", "2"}, false},
		{"T1's Get(2) returns 12, which no order explains.", []string{"1", "2"}, true},
		{"It allows only a, b, c, d or 2 more.", []string{"a", "b", "c", "d", "e", "f"}, true},
	} {
		var out strings.Builder
		p := &Printer{Out: &out, Width: DefaultWidth}
		p.Witness(verdict.Linearizability, &verdict.Witness{Summary: test.summary, Allowed: test.allowed}, Options{})
		if strings.Contains(out.String(), strings.Join(test.allowed, "  or  ")) != test.listed {
			t.Errorf("want listed to be %v:\n%s", test.listed, &out)
		}
	}
}
