package library

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"time"
)

//linrefine:impl
type Effects struct{}

var (
	limit   = flag.Int("library.limit", 3, "")
	timeout = flag.Duration("library.timeout", time.Second, "")
)

func (*Effects) Defaults() string {
	_, set := os.LookupEnv("LINREFINE_NO_SUCH_VARIABLE")
	return fmt.Sprint(*limit, *timeout, set, log.Flags())
}

// A witness counts the calls of its methods, and prints as nothing.
type witness struct{ calls int }

func (w *witness) String() string       { w.calls++; return "" }
func (w *witness) LogValue() slog.Value { w.calls += 10; return slog.IntValue(1) }

func (*Effects) OperandsAreFormatted() string {
	w := new(witness)
	n, err := fmt.Print(w)
	fmt.Fprint(os.Stderr, w)
	fmt.Fprintf(io.Discard, "%v %p", w, w)
	log.New(io.Discard, "", log.LstdFlags).Print(w) // but not here
	text := slog.New(slog.NewTextHandler(io.Discard, nil))
	text.With("w", w).Info("", slog.Group("g", "w", w))
	text.Debug("", "w", w) // nor here
	slog.New(slog.DiscardHandler).With("w", w).Error("", "w", w)
	return fmt.Sprint(n, err, w.calls)
}

func (*Effects) LogToBuilder() (text string) {
	var out strings.Builder
	l := log.New(&out, "p: ", log.Lmsgprefix)
	defer func() { text = fmt.Sprint(recover(), "|", out.String()) }()
	l.Print(1, 2)
	l.Println("a", "b")
	l.SetPrefix("")
	l.Print()
	l.Printf("%d\n", 3)
	l.Panicf("stop %d", 4)
	return ""
}

type collector struct {
	slog.Handler
	text string
}

func (c *collector) Enabled(_ context.Context, level slog.Level) bool { return level != slog.LevelWarn }

func (c *collector) Handle(_ context.Context, r slog.Record) error {
	c.text += fmt.Sprintln(r.Level, r.Message, r.NumAttrs())
	r.Attrs(func(a slog.Attr) bool {
		c.text += fmt.Sprintln(a, int(a.Value.Kind()))
		return true
	})
	return nil
}

func (*Effects) OwnHandler() string {
	c := new(collector)
	l := slog.New(c)
	l.Info("m", "a", int8(1), slog.Bool("b", true), 2.5, slog.Group("empty"), slog.Group("g", "d", time.Second), "last")
	l.Warn("left out")
	for _, level := range []slog.Level{-9, -1, 3, 7, 20} {
		l.Log(context.Background(), level, "m")
	}
	return c.text
}

func (*Effects) Runtime() string {
	p := new([4]int)
	runtime.SetFinalizer(p, func(*[4]int) {})
	runtime.AddCleanup(p, func(int) {}, 1).Stop()
	runtime.KeepAlive(p)
	runtime.Gosched()
	pcs := make([]uintptr, 4)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(0, pcs)])
	for more := true; more; {
		_, more = frames.Next()
	}
	return fmt.Sprint(runtime.GOMAXPROCS(0) > 0)
}
