package lintest

import (
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
)

// An Option is a flag of "linrefine lin". One that has no function here can be
// written out: Option{Name: "max-memory", Value: "1GB"}.
type Option = load.Option

// Unbounded, given to [Ops], lets each thread make any number of calls.
const Unbounded = system.Unbounded

// Threads sets the number of threads.
func Threads(n int) Option { return load.Threads(n) }

// Ops sets the most calls that each thread makes.
func Ops(n int) Option { return load.Ops(n) }

// Values makes integer arguments range over 1..n.
func Values(n int) Option { return load.Values(n) }

// Spec names the specification: a type of the package, a built-in one such as
// "queue", or a Go file.
func Spec(name string) Option { return load.Spec(name) }

// New gives the Go expression that makes the object, such as "NewRing[int](2)".
func New(expr string) Option { return Option{Name: "new", Value: expr} }

// Methods restricts the calls to the named methods.
func Methods(names ...string) Option { return Option{Name: "methods", Value: strings.Join(names, ",")} }

// Skip leaves out the named methods, such as an approximate Len.
func Skip(names ...string) Option { return Option{Name: "skip", Value: strings.Join(names, ",")} }

// Domain gives the values of a parameter as Go expressions, as in
// Domain("Put.item", "1", "2", "nil").
func Domain(param string, values ...string) Option {
	return Option{Name: "domain", Value: param + "=" + strings.Join(values, ",")}
}

// Setup gives the calls made before the threads start, such as "Push(1); Push(2)".
func Setup(calls string) Option { return Option{Name: "setup", Value: calls} }

// Finally gives the calls made after the threads end, such as "Pop(); Pop()".
func Finally(calls string) Option { return Option{Name: "finally", Value: calls} }

// Roles gives each thread its own methods, as in Roles("Enqueue", "Dequeue,Len").
func Roles(roles ...string) Option { return Option{Name: "roles", Value: strings.Join(roles, " | ")} }

// Scenario runs one fixed program, such as "Enqueue(1) | Dequeue(); Dequeue()".
func Scenario(program string) Option { return Option{Name: "scenario", Value: program} }

// Spurious lets a call of the method give these results, with no effect, when
// it overlaps another call, as in Spurious("Offer", "false", "nil").
func Spurious(method string, results ...string) Option {
	return Option{Name: "spurious", Value: method + "=" + strings.Join(results, ",")}
}

// Strict makes a hang or a data race fail the test.
func Strict() Option { return Option{Name: "strict", Value: "true"} }
