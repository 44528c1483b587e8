package main

// This file runs one test's model, and compares what comes of it with what Go says.

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

const tooLarge = "it runs too long, or in too many ways, for the limits"

func judge(t test) result {
	options := []load.Option{load.Impl("suiteTest"), load.Spec("self"), {Name: "scenario", Value: "Run()"}}
	check := judgeProgram
	if t.IsRace {
		options[1], check = load.Spec("suiteSpec"), judgeRace
		// A search that stops by itself keeps the race that it has found.
		options = append(options, load.Option{Name: "timeout", Value: (*timeout / 2).String()})
	}
	m, err := load.Source(context.Background(), "test.go", []byte(t.Source), options...)
	if err != nil {
		return resultOf(err)
	}
	r, err := check(t, m)
	if err != nil {
		return resultOf(err)
	}
	return r
}

// judgeProgram runs a program with every schedule and every order of its maps.
// Each run must return, having printed what Go expects.
func judgeProgram(t test, m *system.Model) (result, error) {
	effect, err := system.Settled(func() (*system.Effect, error) {
		initial, err := m.Spec.Initial()
		if err != nil {
			return nil, err
		}
		return m.Spec.Apply(initial[0], m.Domain[0], 0)
	})
	switch {
	case err != nil:
		return result{}, err
	case effect.Aborts:
		return result{wrong, "it panics", panicOf(m)}, nil
	case len(effect.Results) == 0:
		return result{wrong, "it never ends", ""}, nil
	}
	for _, r := range effect.Results {
		if got := m.Alphabet.Output(r.Output).String(); got != strconv.Quote(t.Output) {
			return result{wrong, "it prints something else", fmt.Sprintf("got %.600s, want %.600q", got, t.Output)}, nil
		}
	}
	return result{Status: agrees}, nil
}

// panicOf says where the model panics, if a short search finds that.
func panicOf(m *system.Model) string {
	m.Settings.Limits.MaxStates = 20_000
	report, err := lin.Check(context.Background(), m)
	if err != nil {
		return ""
	}
	return summary(report.Checks[verdict.Linearizability])
}

func summary(check *verdict.Check) string {
	if len(check.Witnesses) == 0 {
		return check.Reason
	}
	return check.Witnesses[0].Summary
}

func judgeRace(t test, m *system.Model) (result, error) {
	report, err := lin.Check(context.Background(), m)
	if err != nil {
		return result{}, err
	}
	races, returns := report.Checks[verdict.RaceFreedom], report.Checks[verdict.Linearizability]
	switch found := report.Overall(verdict.RaceFreedom); {
	case found == verdict.Fails && !t.HasRace:
		return result{wrong, "a false alarm", summary(races)}, nil
	case found == verdict.Fails:
		return result{Status: agrees}, nil
	case returns.Verdict == verdict.Fails:
		return result{wrong, "it panics", summary(returns)}, nil
	case found != verdict.Holds:
		return result{refused, tooLarge, returns.Reason}, nil
	case t.HasRace:
		return result{wrong, "the race is missed", ""}, nil
	}
	return result{Status: agrees}, nil
}

var (
	lastBracket = regexp.MustCompile(`\(([^()]{12,})\)+$`)
	numbers     = regexp.MustCompile(`\d+`)
)

// resultOf classifies an error. Only a limit and an admission of what cannot be run are refusals.
func resultOf(err error) result {
	if _, ok := errors.AsType[*system.LimitError](err); ok {
		return result{refused, tooLarge, err.Error()}
	}
	problem, ok := errors.AsType[*system.ModelError](err)
	if !ok {
		return result{wrong, "the checker fails", err.Error()}
	}
	detail := fmt.Sprintf("%s: %s", problem.Position, problem.Cause)
	_, what, unsupported := strings.Cut(problem.Cause, "unsupported Go: ")
	switch reason := lastBracket.FindStringSubmatch(what); {
	case strings.Contains(problem.Cause, "over the limit"):
		return result{refused, tooLarge, detail}
	case reason != nil:
		return result{refused, numbers.ReplaceAllString(reason[1], "N"), detail}
	case unsupported:
		return result{refused, numbers.ReplaceAllString(what, "N"), detail}
	}
	return result{wrong, "it does not load", detail}
}
