package main

// This file states the specifications for Porcupine, each with its Hash and,
// where keys are independent, its Partition. Values are interned beforehand.

import (
	"hash/maphash"
	"math"
	"slices"

	"github.com/anishathalye/porcupine"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/lin"
)

// A call is both the input and the output of an operation.
type call struct {
	f            string
	key, in, out recorded.Value
	text         string           // kv: the argument or the result
	parts        []recorded.Value // of the input of a cas, or the output of a set's operation
	steps        []step
	outcome      recorded.Outcome
}

type step struct {
	write bool
	cell  int
	value recorded.Value
}

var seed = maphash.MakeSeed()

func forPorcupine(h *recorded.History, spec lin.HistorySpec) (porcupine.Model, []porcupine.Operation) {
	var operations []porcupine.Operation
	for _, op := range h.Operations {
		c := &call{f: h.Values.Text(op.F), key: op.Key, in: op.Input, out: op.Output, outcome: op.Outcome}
		c.parts = h.Values.Elements(op.Input)
		end := int64(op.End)
		switch {
		case op.Outcome == recorded.Failed && !(spec.FailedCAS && c.f == "cas"),
			op.Outcome == recorded.Unknown && c.f == "read":
			continue
		case op.Outcome == recorded.Unknown:
			end, c.out = math.MaxInt64, c.in
		}
		switch spec.Name {
		case "kv":
			c.text = h.Values.Text(c.out)
		case "set":
			c.key, c.parts = c.in, h.Values.Elements(c.out)
		case "multi-register":
			for _, element := range h.Values.Elements(c.out) {
				words := h.Values.Elements(element)
				cell := slices.Index([]string{"x", "y"}, h.Values.Text(words[1]))
				c.steps = append(c.steps, step{h.Values.Text(words[0]) == "write", cell, words[2]})
			}
		}
		operations = append(operations, porcupine.Operation{Input: c, Call: int64(op.Start), Return: end})
	}
	switch spec.Name {
	case "kv":
		return partitioned(comparableModel("", stepKV)), operations
	case "set":
		return partitioned(comparableModel(false, stepSet)), operations
	case "mutex":
		return comparableModel(false, stepMutex), operations
	case "multi-register":
		zero, _ := h.Values.Parse("0")
		return comparableModel([2]recorded.Value{zero, zero}, stepTransaction), operations
	case "queue", "stack", "priority-queue":
		return collectionModel(), operations
	}
	return comparableModel(recorded.Nil, stepRegister), operations
}

func comparableModel[S comparable](initial S, step func(S, *call) (bool, S)) porcupine.Model {
	return porcupine.Model{
		Init: func() any { return initial },
		Step: func(state, input, _ any) (bool, any) { return step(state.(S), input.(*call)) },
		Hash: func(state any) uint64 { return maphash.Comparable(seed, state.(S)) },
	}
}

func partitioned(m porcupine.Model) porcupine.Model {
	m.Partition = func(history []porcupine.Operation) (parts [][]porcupine.Operation) {
		index := map[recorded.Value]int{}
		for _, op := range history {
			key := op.Input.(*call).key
			if _, ok := index[key]; !ok {
				index[key] = len(parts)
				parts = append(parts, nil)
			}
			parts[index[key]] = append(parts[index[key]], op)
		}
		return parts
	}
	return m
}

func stepRegister(s recorded.Value, c *call) (bool, recorded.Value) {
	switch {
	case c.f == "read":
		return s == c.out, s
	case c.f == "write":
		return true, c.in
	case s == c.parts[0]:
		return c.outcome != recorded.Failed, c.parts[1]
	}
	return c.outcome != recorded.OK, s
}

func stepMutex(held bool, c *call) (bool, bool) { return held != (c.f == "acquire"), !held }

func stepKV(s string, c *call) (bool, string) {
	switch c.f {
	case "get":
		return s == c.text, s
	case "put":
		return true, c.text
	}
	return true, s + c.text
}

func stepSet(present bool, c *call) (bool, bool) {
	answer := c.parts[1] == recorded.True
	switch c.f {
	case "add":
		return answer != present, true
	case "remove":
		return answer == present, false
	}
	return answer == present, present
}

func stepTransaction(s [2]recorded.Value, c *call) (bool, [2]recorded.Value) {
	for _, step := range c.steps {
		if step.write {
			s[step.cell] = step.value
		} else if c.outcome == recorded.OK && s[step.cell] != step.value {
			return false, s
		}
	}
	return true, s
}

func collectionModel() porcupine.Model {
	return porcupine.Model{
		Init: func() any { return []recorded.Value(nil) },
		Step: func(state, input, _ any) (bool, any) {
			switch s, c := state.([]recorded.Value), input.(*call); {
			case c.f == "insert": // small integers are in the order of their Values
				at, _ := slices.BinarySearch(s, c.in)
				return true, slices.Insert(slices.Clip(s), at, c.in)
			case c.in != recorded.Nil:
				return true, append(slices.Clip(s), c.in)
			case len(s) == 0:
				return c.out == recorded.Nil, s
			case c.f == "pop":
				return c.out == s[len(s)-1], s[:len(s)-1]
			default:
				return c.out == s[0], s[1:]
			}
		},
		Equal: func(a, b any) bool { return slices.Equal(a.([]recorded.Value), b.([]recorded.Value)) },
		Hash: func(state any) (hash uint64) {
			for _, v := range state.([]recorded.Value) {
				hash = (hash ^ hash>>32 ^ uint64(v)) * 0x9E3779B97F4A7C15
			}
			return hash
		},
	}
}
