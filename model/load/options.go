package load

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

// An Option is a setting, under the name and in the syntax of its command-line
// flag. Options override the settings on a model's //linrefine:impl line.
type Option struct {
	Name, Value string
}

// Spec chooses the specification: a type, "self", a built-in one, or a Go file.
func Spec(name string) Option { return Option{"spec", name} }

// Impl chooses the implementation's type.
func Impl(name string) Option { return Option{"impl", name} }

// Threads sets the number of client threads.
func Threads(n int) Option { return Option{"threads", strconv.Itoa(n)} }

// Ops sets the most calls that a thread makes, or lts.Unbounded.
func Ops(n int) Option {
	if n == system.Unbounded {
		return Option{"ops", "unbounded"}
	}
	return Option{"ops", strconv.Itoa(n)}
}

// Values makes integer arguments range over 1..n.
func Values(n int) Option { return Option{"values", strconv.Itoa(n)} }

// A config is the options, parsed.
type config struct {
	system.Settings

	// The model.
	spec, impl string
	construct  string // --new
	sampling   vm.Sampling
	jumps      []time.Duration
	coverage   bool
	tests      bool // a package's own test files are part of it

	// The client, as its flags give it.
	methods, skip     []string
	domains, spurious []string
	setup, finally    string
	roles, scenario   string
	// onRequest lists the operations that are called only where a flag names them.
	onRequest []string

	// What was parsed.
	options []Option
	given   map[string]bool
}

// configure parses lists of options; later lists override earlier ones.
func configure(lists ...[]Option) (*config, error) {
	c := &config{given: map[string]bool{}}
	c.Settings = system.Settings{Threads: 2, Ops: 2, Values: 2, Observe: system.ObserveMarks, Abort: system.AbortCall}
	c.options = slices.Concat(lists...)
	for _, o := range c.options {
		if err := c.set(o); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *config) set(o Option) error {
	parse, ok := optionParsers[o.Name]
	if !ok {
		return usage(spell.Hint(o.Name, slices.Sorted(maps.Keys(optionParsers)), "the settings are"),
			"unknown setting %q", o.Name)
	}
	if err := parse(c, o.Value); err != nil {
		return &system.ModelError{Cause: fmt.Sprintf("bad value %q for %s: %v", o.Value, o.Name, err)}
	}
	c.given[o.Name] = true
	return nil
}

var optionParsers = map[string]func(c *config, v string) error{
	"spec":     func(c *config, v string) error { c.spec = v; return nil },
	"impl":     func(c *config, v string) error { c.impl = v; return nil },
	"new":      func(c *config, v string) error { c.construct = v; return nil },
	"methods":  func(c *config, v string) error { c.methods = splitList(v, ','); return nil },
	"skip":     func(c *config, v string) error { c.skip = splitList(v, ','); return nil },
	"domain":   func(c *config, v string) error { c.domains = append(c.domains, v); return nil },
	"spurious": func(c *config, v string) error { c.spurious = append(c.spurious, v); return nil },
	"setup":    func(c *config, v string) error { c.setup = v; return nil },
	"finally":  func(c *config, v string) error { c.finally = v; return nil },
	"roles":    func(c *config, v string) error { c.roles = v; return nil },
	"scenario": func(c *config, v string) error { c.scenario = v; return nil },

	"threads": func(c *config, v string) error { return parseCount(&c.Threads, v, 1, system.MaxThreads) },
	"values":  func(c *config, v string) error { return parseCount(&c.Values, v, 1, 1000) },
	"workers": func(c *config, v string) error { return parseCount(&c.Workers, v, 0, 1024) },
	"ticks":   func(c *config, v string) error { return parseCount(&c.Ticks, v, 0, maxTicks) },
	"jumps":   parseJumps,
	"tosses":  func(c *config, v string) error { return parseCount(&c.sampling.Tosses, v, 1, 64) },
	"hashes": func(c *config, v string) error {
		c.sampling.Hashes = splitList(v, ',')
		unknown := func(name string) bool { return !slices.Contains(vm.HashNames, name) }
		if len(c.sampling.Hashes) == 0 || slices.ContainsFunc(c.sampling.Hashes, unknown) {
			return fmt.Errorf("want one or more of %s", strings.Join(vm.HashNames, ", "))
		}
		return nil
	},
	"ops": func(c *config, v string) error {
		if v == "unbounded" {
			c.Ops = system.Unbounded
			return nil
		}
		if err := parseCount(&c.Ops, v, 1, 1000); err != nil {
			return fmt.Errorf("%w, or unbounded", err)
		}
		return nil
	},
	"observe": func(c *config, v string) error {
		return parseChoice(&c.Observe, v, system.ObserveMarks, system.ObserveReturn, system.ObserveAuto)
	},
	"abort": func(c *config, v string) error {
		return parseChoice(&c.Abort, v, system.AbortCall, system.AbortPrefix, system.AbortInitial)
	},
	"fair":      func(c *config, v string) error { return parseSwitch(&c.Fair, v) },
	"strict":    func(c *config, v string) error { return parseSwitch(&c.Strict, v) },
	"no-reduce": func(c *config, v string) error { return parseSwitch(&c.NoReduce, v) },
	"coverage":  func(c *config, v string) error { return parseSwitch(&c.coverage, v) },
	"tests":     func(c *config, v string) error { return parseSwitch(&c.tests, v) },

	"max-states": func(c *config, v string) (err error) {
		c.Limits.MaxStates, err = strconv.ParseInt(v, 10, 64)
		if err != nil || c.Limits.MaxStates < 1 {
			return fmt.Errorf("want a positive whole number")
		}
		return nil
	},
	"max-memory": func(c *config, v string) (err error) {
		c.Limits.MaxMemory, err = ParseSize(v)
		return err
	},
	"timeout": func(c *config, v string) (err error) {
		c.Limits.Timeout, err = time.ParseDuration(v)
		if err != nil || c.Limits.Timeout < 0 {
			return fmt.Errorf("want a duration such as 30s or 5m")
		}
		return nil
	},
}

func parseCount(to *int, v string, least, most int) error {
	n, err := strconv.Atoi(v)
	if err != nil || n < least || n > most {
		return fmt.Errorf("want a whole number from %d to %d", least, most)
	}
	*to = n
	return nil
}

func parseChoice[T ~string](to *T, v string, choices ...T) error {
	if !slices.Contains(choices, T(v)) {
		return fmt.Errorf("want one of %v", choices)
	}
	*to = T(v)
	return nil
}

// parseSwitch takes the empty value, as in a bare "fair", for true.
func parseSwitch(to *bool, v string) (err error) {
	if v == "" {
		v = "true"
	}
	if *to, err = strconv.ParseBool(v); err != nil {
		return fmt.Errorf("want true or false")
	}
	return nil
}

// ParseSize reads a number of bytes such as 512MB, 1.5G or 2GiB. Units are powers of 1024.
func ParseSize(text string) (int64, error) {
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text)), "B"), "I")
	unit := 1.0
	if n := len(number); n > 0 {
		if i := strings.IndexByte("KMGT", number[n-1]); i >= 0 {
			number, unit = number[:n-1], math.Pow(1024, float64(i+1))
		}
	}
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(size*unit >= 1 && size*unit < 1<<62) {
		return 0, fmt.Errorf("want a size such as 512MB or 8GB")
	}
	return int64(size * unit), nil
}

// splitList splits text at each separator outside brackets and quotes, and
// trims the parts. Blank text has no parts.
func splitList(text string, separator byte) []string {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	var parts []string
	depth, start, quote := 0, 0, byte(0)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0:
			if c == '\\' && quote != '`' {
				i++
			} else if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'' || c == '`':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == separator && depth == 0:
			parts, start = append(parts, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}
