package load

import (
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/golang/source"
)

func TestWithoutTestsKeepsWhatTheModelNeeds(t *testing.T) {
	// Lines that must stay end in "//keep".
	const text = `package p //keep
import "testing"
import ( //keep
	"flag"
	"math/rand/v2" //keep
	. "example.com/dot"
	_ "example.com/effect"
	yields "runtime" //keep
) //keep
var update = flag.Bool("update", false, "")
var _ = flag.Int("n", 0, "")
var size int //keep
func init() { size = 2 } //keep
func init() { flag.Parse() }
type Adapter[T any] struct{ q *Queue } //keep
func NewAdapter() *Adapter[int] { return &Adapter[int]{fresh()} } //keep
func fresh() *Queue { return NewQueue(size + rand.IntN(1)) } //keep
func (a *Adapter[T]) Get() { yields.Gosched(); a.q.peek() } //keep
func (q *Queue) peek() {} //keep
func (q *Queue) Dump(t *testing.T) {}
type fixture struct{ t *testing.T }
func (f fixture) Get() { Expect(*update) }
//linrefine:spec new=start() //keep
type Spec struct{} //keep
func start() *Spec { return nil } //keep
func TestQueue(t *testing.T) { fresh().Dump(t) }
`
	files := []source.File{
		{Name: "p.go", Text: []byte("package p\nfunc unused() {}")},
		{Name: "p_test.go", Text: []byte(text)},
		{Name: "bad_test.go", Text: []byte("package p; func (")},
	}
	got := withoutTests(files, []Option{Impl("Adapter")})
	for _, i := range []int{0, 2} {
		if string(got[i].Text) != string(files[i].Text) {
			t.Errorf("%s was changed to %q", files[i].Name, got[i].Text)
		}
	}
	lines := strings.Split(string(got[1].Text), "\n")
	for i, want := range strings.Split(text, "\n") {
		if !strings.HasSuffix(want, "//keep") {
			want = strings.Repeat(" ", len(want))
		}
		if strings.ReplaceAll(lines[i], "\t", " ") != strings.ReplaceAll(want, "\t", " ") {
			t.Errorf("line %d is %q, want %q", i+1, lines[i], want)
		}
	}
}
