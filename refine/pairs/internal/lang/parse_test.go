package lang

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/linrefine/linrefine/examples/subops"
	"github.com/linrefine/linrefine/internal/system"
)

func TestErrorsHaveTheirPlaceAndCause(t *testing.T) {
	data, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		text, cause, _ := strings.Cut(strings.ReplaceAll(line, "¶", "\n"), " => ")
		before, after, _ := strings.Cut(text, "‸")
		column := 1 + utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:])
		at := fmt.Sprintf("f:%d:%d: ", 1+strings.Count(before, "\n"), column)
		_, err := Parse("f", []byte(before+after))
		if err == nil || !strings.HasPrefix(err.Error(), at) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s\ngot %v, want it at %s", line, err, at)
		}
	}
}

func mustParse(t *testing.T, text string) *Spec {
	t.Helper()
	spec, err := Parse("f", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return spec
}

func outline(spec *Spec) (text string) {
	for _, s := range spec.Steps {
		text += fmt.Sprintf("%s %d %s\n", s.Label, s.Position.Line, s.Text)
	}
	return text
}

func TestEncodingsAndLineEnds(t *testing.T) {
	text := string(subops.All()[0].Source())
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	for _, variant := range []string{
		"\ufeff" + text, utf16, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"),
		strings.NewReplacer("!=", "≠", "X.", "X→", "Z.", "Z->", "...", "…", " ", "\u00a0").Replace(text),
	} {
		if got, want := outline(mustParse(t, variant)), outline(mustParse(t, text)); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestWhichSubOperationsAreLocal(t *testing.T) {
	for body, want := range map[string]int{
		"1 X = malloc s; 1 X.n = 1; 1 top = X;":                           1,
		"1 X = malloc s; 1 top = X; 1 X.n = 1;":                           2,
		"1 X = malloc s; 1 Y = X; 1 top = Y; 1 X.n = 1;":                  2,
		"1 X = malloc s; 1 X.next = top; 1 X.next.n = 1;":                 2,
		"1 Y = malloc s; X = malloc s; Y.next = X; 1 top = Y; 1 X.n = 1;": 2,
		"1 X = malloc s; 1 X = top; 1 READ X.n;":                          2,
		"1 READ X; 1 top = X;":                                            2, // X is chosen from the heap
	} {
		if spec := mustParse(t, "struct s {int n, s next}; s top; A() s X, Y; "+body); len(spec.Steps) != want {
			t.Errorf("%s has the steps\n%swant %d", body, outline(spec), want)
		}
	}
}

func TestWhichCallsSurelyFinish(t *testing.T) {
	const take, release = "1 <L[k] == 0> L[k] = ID; ", "1 <L[k] == ID> L[k] = 0; "
	for body, want := range map[string]bool{
		take + "1 x = 1; " + release:                           true,
		take + "1 <x == 1> " + release:                         true, // it may block, but has only taken a lock
		take + "1 x = 1; 1 <x == 1> " + release:                false,
		take + "1 x = 1; k = 2; " + release:                    false,
		take + "1 x = 1; " + release + release:                 false,
		take + "1 x = 1; " + release + "B() 1 L[1] = 0;":       false,
		take + "1 <x == 1> " + release + "B() 1 return L[1];":  false, // others can see that it is taken
		take + "1 <x == 1> " + release + "B() 1 <L[1] != 0>":   false,
		"1 x = 1; 1 P = top; 1 P.n = 1;":                       false,
		"1 <top == P; P != NULL> x = 1; 1 P.n = 1;":            true,
		"1 <top == P; P != NULL> x = 1; 1 P = top; 1 P.n = 1;": false,
	} {
		if got := mustParse(t, "struct s {int n}; s top; int x, L[]; A(int k) s P; "+body).SurelyFinishes(); got != want {
			t.Errorf("%s: got %v", body, got)
		}
	}
}

func TestDamagedFilesGiveErrorsNotPanics(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	for _, e := range subops.All() {
		tokens := scan("f", string(e.Source()))
		for range 40 {
			var words []string
			for _, token := range tokens {
				words = append(words, token.text)
			}
			i := r.IntN(len(words))
			words = slices.Replace(words, i, min(i+r.IntN(3), len(words)), words[r.IntN(len(words))])
			_, err := Parse("f", []byte(strings.Join(words, " ")))
			if e, ok := errors.AsType[*system.ModelError](err); err != nil && (!ok || e.Position.Line == 0) {
				t.Fatalf("%v has no position", err)
			}
		}
	}
}
