package jsonmodel_test

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/linrefine/linrefine/internal/jsonmodel"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

const getter = `{
"spec": {"initial": ["a0"],
  "states": {"a0": {"in": null, "out": null}, "a1": {"in": null, "out": "é"}},
  "steps": [{"from": "a0", "to": "a1"}]},
"impl": {"initial": ["c0"],
  "states": {"c0": {}, "c1": null, "c2": {"out": "é"}, "c3": {"out": "é", "in": null}},
  "steps": [
    {"from": "c0", "to": "c1", "thread": 1, "call": {"op": "get", "in": null}},
    {"from": "c1", "to": "c2", "thread": 1},
    {"from": "c2", "to": "c3", "thread": 1, "return": {"out": "é"}}]}
}`

func refinement(t *testing.T, text string, settings system.Settings) string {
	t.Helper()
	m, err := jsonmodel.Parse("m.json", []byte(text), settings)
	if err != nil {
		t.Fatal(err)
	}
	report, err := refine.Check(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	check := report.Checks[verdict.TraceRefinement]
	outcome := string(check.Verdict)
	for _, w := range check.Witnesses {
		outcome += " " + string(w.Kind)
	}
	if len(check.Notes) > 0 {
		outcome += " by abort"
	}
	return outcome
}

func TestEncodings(t *testing.T) {
	wide := func(text string, bigEndian bool) string {
		var bytes []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			if bigEndian {
				unit = unit<<8 | unit>>8
			}
			bytes = append(bytes, byte(unit), byte(unit>>8))
		}
		return string(bytes)
	}
	const bom = "\ufeff"
	for name, text := range map[string]string{
		"plain": getter, "BOM": bom + getter, "CRLF": strings.ReplaceAll(getter, "\n", "\r\n"),
		"UTF-16LE": wide(bom+getter, false), "UTF-16BE": wide(bom+getter, true), "UTF-16 without BOM": wide(getter, false),
		"escapes": strings.Replace(getter, "é", `\u00e9`, 1), "version": `{"version": 1.0, "comment": [],` + getter[1:],
	} {
		if got := refinement(t, text, system.Settings{}); got != "holds" {
			t.Errorf("%s: refinement %s", name, got)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{getter, " \n", "1:1: the file is empty"},
		{getter, "[]", "1:1: a machine file must be an object, not an array"},
		{getter, getter[:40], "3:10: not valid JSON: unexpected end"},
		{getter, getter + "x", "11:2: not valid JSON"},
		{getter, strings.Repeat("[", 20000), "not valid JSON"},
		{`"a1"}]`, `"a1"},]`, "4:40: not valid JSON"},
		{`é`, "\xe9", "3:74: the file is not UTF-8"},
		{`"spec"`, `"version": 2, "spec"`, "2:12: unknown version 2"},
		{`"spec"`, `"Spec"`, `2:1: a machine file has an unknown key "Spec"`},
		{`"initial": ["a0"],`, ``, `2:9: "spec" has no "initial"`},
		{`["a0"]`, `[]`, `2:21: "spec" has no initial state`},
		{`["a0"]`, `"a0"`, `2:21: "initial" must be an array, not a string`},
		{`["c0"]`, `["a0"]`, `5:22: "impl" has no state "a0"`},
		{`"c1": null`, `"c0": null`, `6:24: the key "c0" appears twice`},
		{`"to": "a1"`, `"to": 1`, `4:34: the name of a state must be a string`},
		{`"to": "a1"`, `"to": "a1", "finitely": "yes"`, `4:52: "finitely" must be true or false`},
		{`"to": "c2"`, `"to": "c2", "finitely": true`, `9:32: a step of "impl" has an unknown key "finitely"`},
		{`"op": "get"`, `"op": 7`, `8:60: "op" must be a string`},
		{`"c1": null`, `"c1": 3`, `6:30: the value of state "c1" is a number`},
		{`"c0": {}`, `"c0": {"size": 0}`, `6:21: the value of state "c0" has the key "size"`},
		{`"c0": {}`, `"c0": {"in": 0}`, `6:20: the initial state "c0" has the value`},
		{`"c2": {`, `"c2": {"op": "get", `, `6:49: only one side's values have "op"`},
		{`"a1"}]`, `"a1"}], "aborts": ["a1"]`, `4:53: with call and return events the specification cannot abort`},
		{`"c2", "thread": 1`, `"c2"`, `9:5: the step names no thread`},
		{`"c2", "thread": 1`, `"c2", "thread": 2`, `10:5: T1 returns from get(), which has not changed the value`},
		{`"c2", "thread": 1`, `"c2", "thread": 1, "call": {}`, `9:5: T1 makes a call while its get() is pending`},
		{`, "call": {"op": "get", "in": null}`, ``, `9:5: T1 changes the value while it is in no call`},
		{`"get", "in": null`, `"get", "in": 1`, `9:5: T1 is in get(1), but changes the value to`},
		{`"c3": {"out": "é"`, `"c3": {"out": "y"`, `10:5: T1 changes the value a second time`},
		{`"return": {"out": "é"}`, `"return": {}`, `10:5: T1 returns ⊥ from get(), which was observed with "é"`},
		{`"call": {"op": "get", "in": null}`, `"return": {}`, `8:5: T1 returns while it is in no call`},
	} {
		_, err := jsonmodel.Parse("m.json", []byte(strings.Replace(getter, test.old, test.new, 1)), system.Settings{})
		var faulty *system.ModelError
		if !errors.As(err, &faulty) || !strings.Contains(err.Error(), test.want) || faulty.Hint == "" {
			t.Errorf("with %.30q: got %v, want %s and a hint", test.new, err, test.want)
		}
	}
}

func TestValuesAreEqualByMeaning(t *testing.T) {
	for _, test := range []struct{ a, b, want string }{
		{`{"x": 1, "y": [null]}`, `{"y": [null], "x": 1.0}`, "holds"},
		{`0.5`, `5E-1`, "holds"},
		{`0`, `-0.0e9`, "holds"},
		{`1e400`, `10e399`, "holds"},
		{`9007199254740993`, `9007199254740992`, "fails trace"},
		{`10`, `1`, "fails trace"},
		{`0.01`, `0.1`, "fails trace"},
		{`1`, `"1"`, "fails trace"},
		{`null`, `"⊥"`, "fails trace"},
		{`{"a": 1, "b": 2}`, `{"a=1 ∧ b": 2}`, "fails trace"},
	} {
		text := `{"spec": {"initial": ["s"], "states": {"s": ` + test.a + `}}, ` +
			`"impl": {"initial": ["s"], "states": {"s": ` + test.b + `}}}`
		if got := refinement(t, text, system.Settings{}); got != test.want {
			t.Errorf("%s against %s: %s, want %s", test.b, test.a, got, test.want)
		}
	}
}

// short writes a machine over the states a0, b0, c1, d1 and e2, whose digits are their values.
// Steps are like a0>c1, and a0>c1* is marked "finitely", and a0>c1@7 is thread 7's. c1! aborts.
func short(words string) string {
	var steps, aborts []string
	for word := range strings.FieldsSeq(words) {
		step := `{"from": "` + word[:2]
		switch {
		case word[2] == '!':
			aborts = append(aborts, `"`+word[:2]+`"`)
		case len(word) == 5:
			steps = append(steps, step+`", "to": "`+word[3:5]+`"}`)
		case word[5] == '*':
			steps = append(steps, step+`", "to": "`+word[3:5]+`", "finitely": true}`)
		default:
			steps = append(steps, step+`", "to": "`+word[3:5]+`", "thread": `+word[6:]+`}`)
		}
	}
	return `{"initial": ["a0"], "states": {"a0": 0, "b0": 0, "c1": 1, "d1": 1, "e2": 2}, "steps": [` +
		strings.Join(steps, ",") + `], "aborts": [` + strings.Join(aborts, ",") + `]}`
}

func TestRules(t *testing.T) {
	fair, initial := system.Settings{Fair: true}, system.Settings{Abort: system.AbortInitial}
	for _, test := range []struct {
		name, spec, impl string
		settings         system.Settings
		want             string
	}{
		{"finite stuttering", "a0>c1", "a0>b0 b0>c1 c1>d1", system.Settings{}, "holds"},
		{"infinite stuttering", "a0>c1", "a0>c1 c1>d1 d1>c1", system.Settings{}, "fails livelock"},
		{"stuttering is not stopping", "a0>a0", "", system.Settings{}, "fails deadlock"},
		{"stopping after a stutter", "a0>c1 a0>b0", "", system.Settings{}, "holds"},
		{"stopping before finitely", "a0>c1*", "", system.Settings{}, "holds"},
		{"finite stuttering only", "a0>b0* b0>a0", "a0>a0", system.Settings{}, "fails livelock"},
		{"finitely on a stutter", "a0>b0* b0>c1 c1>a0", "a0>c1 c1>a0", system.Settings{}, "fails infinite"},
		{"finitely with a way round", "a0>c1* c1>a0 a0>d1 d1>a0", "a0>c1 c1>a0", system.Settings{}, "holds"},
		{"after an abort", "a0>c1 c1>d1 d1!", "a0>c1 c1>e2 e2!", system.Settings{}, "holds by abort"},
		{"before an abort", "a0>c1 c1!", "a0>e2 a0!", system.Settings{}, "fails trace abort"},
		{"before an abort, by Back", "a0>c1 c1!", "a0>e2 a0!", initial, "holds by abort"},
		{"an abort out of reach, by Back", "c1!", "a0>e2", initial, "fails trace"},
		{"starved thread", "a0>c1", "a0>a0@1 a0>c1@2", fair, "holds"},
		{"starved step of no thread", "a0>c1", "a0>a0@1 a0>c1", fair, "fails livelock"},
		{"thread enabled now and then", "a0>c1", "a0>b0@1 b0>a0@1 a0>c1@2", fair, "fails livelock"},
		{"unfair infinite trace", "a0>c1* c1>a0 a0>e2 c1>e2", "a0>c1@1 c1>a0@1 a0>e2@2 c1>e2@2", fair, "holds"},
	} {
		got := refinement(t, `{"spec": `+short(test.spec)+`, "impl": `+short(test.impl)+`}`, test.settings)
		if got != test.want {
			t.Errorf("%s: %s, want %s", test.name, got, test.want)
		}
	}
}
