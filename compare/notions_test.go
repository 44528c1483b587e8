package compare_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

const (
	registerSpec = `
//linrefine:spec
type Spec struct{ v int32 }
func (s *Spec) Write(v int32) { s.v = v }
func (s *Spec) Read() int32 { return s.v }
`
	// Each thread has a register to itself.
	privateRegisters = `
type Impl struct{ v [3]atomic.Int32 }
func (o *Impl) Write(v int32) { o.v[model.Thread()].Store(v) }
func (o *Impl) Read() int32 { return o.v[model.Thread()].Load() }
`
	flagSpec = `
//linrefine:spec
type Spec struct{ set bool }
func (s *Spec) Set() { s.set = true }
`
)

func allNotions(t *testing.T, declarations string, options ...load.Option) *verdict.Report {
	t.Helper()
	source := fmt.Sprintf(`package m
import ("sync"; "sync/atomic"; "github.com/linrefine/linrefine/model")
var (_ sync.Locker; _ *atomic.Int32; _ = model.Choose)
%s`, declarations)
	m, err := load.Source(t.Context(), "m.go", []byte(source), append(options, load.Impl("Impl"))...)
	if err != nil {
		t.Fatal(err)
	}
	report, err := compare.Check(t.Context(), m, compare.Options{AllNotions: true})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// said returns all that a check says: its verdict, its witnesses' kinds, and the words.
func said(check *verdict.Check) string {
	text := fmt.Sprint(check.Verdict)
	for _, w := range check.Witnesses {
		text += fmt.Sprintf(" (%s) %s %s", w.Kind, w.Summary, w.Notes)
	}
	return fmt.Sprint(text, " ", check.Reason, " ", check.Notes)
}

func TestEdgesOfTheNotions(t *testing.T) {
	const (
		sequential, quiescent   = verdict.SequentialConsistency, verdict.QuiescentConsistency
		wait, lock, obstruction = verdict.WaitFreedom, verdict.LockFreedom, verdict.ObstructionFreedom
	)
	unbounded := load.Option{Name: "ops", Value: "unbounded"}
	// Each wanted text is a start, and after "…" a later part, of what the check says.
	for _, test := range []struct {
		name, source string
		options      []load.Option
		want         map[verdict.Name]string
	}{
		{"a stale read can be put first", registerSpec + privateRegisters, nil,
			map[verdict.Name]string{sequential: "holds", quiescent: "fails (order)…{Write(1)} then {Read() → 0}"}},
		{"but not before a setup call", registerSpec + privateRegisters, []load.Option{{Name: "setup", Value: "Write(1)"}},
			map[verdict.Name]string{sequential: "fails (order)…setup calls first"}},
		{"nor a write after a final call", registerSpec + privateRegisters,
			[]load.Option{{Name: "finally", Value: "Read()"}},
			map[verdict.Name]string{sequential: "fails (order)…main sees ⟨Read() → 0⟩"}},
		{"unbounded calls are not guessed at", registerSpec + privateRegisters, []load.Option{unbounded},
			map[verdict.Name]string{sequential: "unknown…none of up to", quiescent: "fails", wait: "holds"}},
		{"but one thread's are decided", registerSpec + `
type Impl struct{ v int32 }
func (o *Impl) Write(v int32) { o.v = v }
func (o *Impl) Read() int32 { return o.v }`, []load.Option{unbounded, load.Threads(1)},
			map[verdict.Name]string{sequential: "holds  []", quiescent: "holds  []"}},
		{"a limit decides nothing", registerSpec + privateRegisters, []load.Option{{Name: "max-states", Value: "3"}},
			map[verdict.Name]string{sequential: "unknown…--max-states",
				lock: "unknown…--max-states", wait: "unknown…--max-states"}},
		{"a panic fails", flagSpec + `
type Impl struct{}
func (o *Impl) Set() { panic("no") }`, nil,
			map[verdict.Name]string{sequential: "fails (abort)", quiescent: "fails (abort)", lock: "holds"}},
		{"each notion's own orders excuse", flagSpec + `
func (s *Spec) Use() { if !s.set { panic("not set") } }
type Impl struct{}
func (o *Impl) Set() {}
func (o *Impl) Use() { panic("no") }`, []load.Option{{Name: "scenario", Value: "Set(); Use() | Use()"}},
			map[verdict.Name]string{sequential: "fails (abort)…T0's Use()", quiescent: "fails (abort)"}},
		{"and say so", flagSpec + `
func (s *Spec) Use() { if !s.set { panic("not set") } }
type Impl struct{}
func (o *Impl) Set() {}
func (o *Impl) Use() { panic("no") }`, []load.Option{{Name: "scenario", Value: "Set() | Use()"}},
			map[verdict.Name]string{sequential: "holds…relies on an abort", quiescent: "fails (abort)"}},
		{"only linearizability allows spurious failures", `
//linrefine:spec
type Spec struct{}
func (s *Spec) Try() bool { return true }
type Impl struct{ mu sync.Mutex }
func (o *Impl) Try() bool {
	if !o.mu.TryLock() { return false }
	o.mu.Unlock()
	return true
}`, []load.Option{{Name: "spurious", Value: "Try=false"}},
			map[verdict.Name]string{verdict.Linearizability: "holds",
				sequential: "fails…--spurious", quiescent: "fails…--spurious"}},
		{"a run that never goes quiet is not judged", `
//linrefine:spec
type Spec struct{}
func (s *Spec) Get() bool { return false }
func (s *Spec) Stay() {}
type Impl struct{ staying atomic.Bool }
func (o *Impl) Get() bool { return o.staying.Load() }
func (o *Impl) Stay() { o.staying.Store(true); for {} }`, nil,
			map[verdict.Name]string{sequential: "fails",
				quiescent: "holds…never returns", obstruction: "fails (spin)…runs alone"}},
		{"a short critical section still blocks", flagSpec + `
type Impl struct{ mu sync.Mutex }
func (o *Impl) Set() { o.mu.Lock(); o.mu.Unlock() }`, []load.Option{{Name: "fair", Value: "true"}},
			map[verdict.Name]string{obstruction: "fails (blocked)", lock: "fails (blocked)",
				wait: "fails (blocked)", verdict.HangFreedom: "holds"}},
		{"a wait that the specification shares is no progress", flagSpec + `
func (s *Spec) Wait() { model.Await(func() bool { return s.set }) }
type Impl struct{ set atomic.Bool }
func (o *Impl) Set() { o.set.Store(true) }
func (o *Impl) Wait() { model.Await(o.set.Load) }`, nil,
			map[verdict.Name]string{obstruction: "fails (blocked)…waiting too", verdict.HangFreedom: "holds"}},
		{"a busy goroutine delays no call", flagSpec + `
type Impl struct{ started, noise atomic.Bool }
func (o *Impl) Set() {
	if !o.started.Swap(true) { go func() { for { o.noise.Store(!o.noise.Load()) } }() }
}`, []load.Option{unbounded},
			map[verdict.Name]string{wait: "holds", lock: "holds", obstruction: "holds"}},
		{"but one that a call needs does", flagSpec + `
type Impl struct{ done atomic.Bool }
func (o *Impl) Set() {
	go o.done.Store(true)
	for !o.done.Load() {}
}`, []load.Option{load.Threads(1)},
			map[verdict.Name]string{obstruction: "fails (spin)", verdict.HangFreedom: "holds"}},
		{"starvation is found in an infinite graph", `
//linrefine:spec
type Spec struct{ n int64 }
func (s *Spec) Grow() { s.n++ }
func (s *Spec) Flip() {}
type Impl struct{ n atomic.Int64; bit atomic.Bool }
func (o *Impl) Grow() { o.n.Add(1) }
func (o *Impl) Flip() { for { if b := o.bit.Load(); o.bit.CompareAndSwap(b, !b) { return } } }`,
			[]load.Option{unbounded, {Name: "max-states", Value: "3000"}},
			map[verdict.Name]string{wait: "fails (starvation)", lock: "unknown"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			report := allNotions(t, test.source, test.options...)
			for name, want := range test.want {
				start, part, _ := strings.Cut(want, "…")
				if got := said(report.Checks[name]); !strings.HasPrefix(got, start) || !strings.Contains(got, part) {
					t.Errorf("%s %s\nwant %s", name, got, want)
				}
			}
		})
	}
}
