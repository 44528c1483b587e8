package recorded

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

// summary writes each operation as process f input outcome output, with its interval.
func summary(h *History) string {
	var parts []string
	for _, op := range h.Operations {
		text := fmt.Sprintf("%s %s %s", h.Values.Format(op.Process), h.Values.Text(op.F), h.Values.Format(op.Input))
		switch op.Outcome {
		case OK:
			text += fmt.Sprintf(" ok %s @%d-%d", h.Values.Format(op.Output), op.Start, op.End)
		case Failed:
			text += fmt.Sprintf(" fail @%d-%d", op.Start, op.End)
		default:
			text += fmt.Sprintf(" unknown @%d", op.Start)
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "; ")
}

func readText(text string) (*History, error) { return Read(strings.NewReader(text), "h") }

const sample = "0 write 42 ok 42 @0-2; 1 cas [42 7] fail @1-3; 2 read nil unknown @4"

const sampleJSON = `{"process": 0, "type": "invoke", "f": "write", "value": 42}
{"process": 1, "type": "invoke", "f": "cas", "value": [42, 7]}
{"process":"nemesis","type":"info","f":"start","value":{"cut":["n1"]}}
{"process":0,"type":"ok","f":"write","value":42.0,"time":1.5e9}
{"value": [42, 7], "f": "cas", "type": "fail", "process": 1, "error": "no } \" match"}
{"process": 2, "type": "invoke", "f": "read", "value": null}
`

const sampleEDN = `; a comment {:process 9, :type :ok}
({:process 0, :type :invoke, :f :write, :value 42N}
 #jepsen.history.Op{:type :invoke :f :cas
   :value (42 7) ; the pair
   :process 1}
 {:process :nemesis, :type :info, :f :start, :value [:isolated {"n1" #{"n2" "n3"}}]}
 #_{:process 5, :type :invoke, :f :write, :value 0}
 {:process 0, :type :ok, :f :write, :value 4.2e1, :at #inst "2020-01-01", :c \}, :o #object[Foo 0x1f "a"]}
 {:process 1, :type :fail, :f :cas, :value [42 7], :error "two
lines # ; {"}
 {"process" 2 "type" :invoke "f" :read "value" nil})
`

const sampleLog = `[main] INFO jepsen.core - Running test
{:concurrency 5, :db #<Foo bar>
INFO  jepsen.util - Relative time begins now
INFO  jepsen.util - 0	:invoke	:write	42
INFO  jepsen.util - 1   :invoke :cas    [42 7]
INFO  jepsen.util - :nemesis	:info	:start	Cut off {:n1 #{:n2
2020-01-01 10:00:00,123{GMT}	INFO	[jepsen worker 0] jepsen.util: 0	:ok	:write	42
WARN  jepsen.core - Process 1 indeterminate
1	:fail	:cas	[42 7]	no such key
INFO  jepsen.util - 2	:invoke	:read	nil
{:valid? false, :op
 {:process 3, :type :ok, :f :read, :value 1}}
`

var samples = map[string]string{
	"JSON Lines": sampleJSON, "EDN": sampleEDN, "log": sampleLog,
	"JSON array":  "[\n" + strings.ReplaceAll(strings.TrimSpace(sampleJSON), "\n", ",\n") + "\n]\n",
	"one line":    "[" + strings.ReplaceAll(strings.TrimSpace(sampleJSON), "\n", ",") + "]",
	"pretty JSON": strings.ReplaceAll(strings.ReplaceAll(sampleJSON, `, "`, ",\n  \""), `{"`, "{\n  \""),
	"among other lines": "=== RUN TestKV\n[INFO] start {now}\n{\"level\": \"info\", \"type\": \"metrics\"}\n" +
		strings.ReplaceAll(sampleJSON, "\n", "\n\n{main} retrying (1)\n") + "PASS",
	"after a logger's prefix": "12:00 " + strings.ReplaceAll(sampleJSON, "\n", "\n12:00 "),
	"Go's field names": strings.NewReplacer(
		`"process"`, `"Process"`, `"f"`, `"F"`, `"invoke"`, `"INVOKE"`).Replace(sampleJSON),
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	w.Write([]byte(text))
	w.Close()
	return out.String()
}

func utf16Text(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
	return func(text string) string {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
		return encoded
	}
}

func TestFormatsAndEncodingsAgree(t *testing.T) {
	encodings := map[string]func(string) string{
		"plain":             func(s string) string { return s },
		"byte-order mark":   func(s string) string { return "\ufeff" + s },
		"CRLF":              func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":                func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"no last line feed": strings.TrimSpace,
		"gzip":              gzipped,
		"UTF-16LE":          utf16Text(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE, no mark": utf16Text(unicode.BigEndian, unicode.IgnoreBOM),
		"gzipped UTF-16":    func(s string) string { return gzipped(utf16Text(unicode.BigEndian, unicode.UseBOM)(s)) },
	}
	for format, text := range samples {
		for encoding, encode := range encodings {
			h, err := Read(iotest.OneByteReader(strings.NewReader(encode(text))), "h")
			if err != nil {
				t.Errorf("%s, %s: %v", format, encoding, err)
			} else if got := summary(h); got != sample {
				t.Errorf("%s, %s: got %s", format, encoding, got)
			}
		}
	}
}

// The window's edge must be able to fall anywhere in an event.
func TestEveryWindowBoundary(t *testing.T) {
	for format, text := range samples {
		for padding := firstWindow - len(text); padding <= firstWindow; padding++ {
			h, err := readText(strings.Repeat("\n", padding) + text)
			if err != nil || summary(h) != sample || int(h.Operations[0].Line) <= padding {
				t.Fatalf("%s after %d blank lines: %v, %+v", format, padding, err, h)
			}
		}
	}
}

func TestOtherNotations(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"h = ⟨inv(3, enq, a), inv(2, deq, ),\n ret(3, enq, ), ret(2, deq, a)⟩",
			"3 enq a ok nil @0-2; 2 deq nil ok a @1-3"},
		{"<inv((p, push), 1); resp((p, push), ⊥)>", "p push 1 ok nil @0-1"},
		{"inv(p, cas, 1, 2) inv(q, read) ret(p, cas, true)", "p cas [1 2] ok true @0-2; q read nil unknown @1"},
		{`{"f": "read", "value": 1, "start": 5, "end": 9}
		 {"f": "write", "value": 1, "start": 2.5, "end": 5}
		 {"f": "write", "value": 2, "start": 10, "end": null}`,
			"nil write 1 ok 1 @0-2; nil read 1 ok 1 @1-3; nil write 2 unknown @4"},
		{`{:process 1 :f :add :input 1 :output true :call 9007199254740993 :return 9007199254740993}
		 {:process 1 :f :add :input 2 :type :fail :call 1 :return 9007199254740992}`,
			"1 add 2 fail @0-1; 1 add 1 ok true @2-3"},
		{`{"f": "a", "start": "2024-01-01T01:00:00+01:00", "end": "2024-01-01T00:00:00.5Z"}
		 {"f": "b", "start": "2024-01-01T00:00:00.6Z", "end": "2024-01-01T00:00:01Z"}`,
			"nil a nil ok nil @0-1; nil b nil ok nil @2-3"},
		{"0 :invoke :write 1\n0 :info :write :timed-out\n0 :invoke :read nil\n",
			"0 write 1 unknown @0; 0 read nil unknown @2"},
		{"{:process :nemesis, :type :info, :f :kill}", ""},
	} {
		text, want := c.text, c.want
		if h, err := readText(text); err != nil || summary(h) != want {
			t.Errorf("%s\ngot %v, %+v\nwant %s", text, err, h, want)
		}
	}
}

func TestErrorsGiveLineAndCause(t *testing.T) {
	const invoke = `{"process": 0, "type": "invoke", "f": "read"}` + "\n"
	const logged = "INFO  jepsen.util - 0\t:invoke\t:read\tnil\n"
	for _, c := range []struct{ text, want string }{
		{"", "h: no events found"},
		{"[]", "h: no events found"},
		{"hello\n{\"level\": 1}\n", "h: no events found"},
		{`{"history": [` + invoke + `]}`, "h:1: the events are inside a map"},
		{"[" + invoke, "h:1: the list of events that starts here has no closing ']'"},
		{invoke + `{"process": 0, "type": "ok", "f": "re`, "h:2: a string is not closed"},
		{invoke + `{"process": 0, "type": "ok",` + "\n" + invoke, "h:2: the event is cut off"},
		{invoke + `"type": "ok", "f": "read"}`, "h:2: part of an event"},
		{`{"proc` + "\n" + invoke, "h:1: a string is not closed"},
		{"{:process 0, :type :invoke\n\n", "h:1: the event is cut off"},
		{"{:process 0, :type :invoke, :f :a, :value}", "h:1: want a value"},
		{"{:process 0, :type :invoke, :f :a, :value [1}", "h:1: want ']', found '}'"},
		{"{:process 0, :type :invoke, :f :a, :value 1x}", `h:1: "1x" is not a decimal number`},
		{"{:process 0, :type :invoke, :f :a, :f :b}", `h:1: the key "f" occurs twice`},
		{"{:process 0, :type :done, :f :a}", `h:1: unknown type "done"`},
		{"{:process 0, :f :a}", "h:1: the event has no type"},
		{"{:type :invoke, :f :a}", "h:1: the event has no process"},
		{"{:process 0, :type :invoke}", "h:1: the event has no f"},
		{"{:process 0, :type :invoke, :f 3}", "h:1: f is 3"},
		{`{"process": 0, "type": "invoke", "f": "a", "value": NaN}`, `h:1: "NaN" is not a JSON value`},
		{`{"process": 0, "type": "invoke", "f": "a", "value": 1,000}`, "h:1: want ':'"},
		{`{"process": 0, "type": "invoke", "f": "\q"}`, "h:1: bad escape"},
		{invoke + invoke, "h:2: process 0 invokes read while its read of line 1 is still open"},
		{"\n{:process 0, :type :ok, :f :read}", "h:2: process 0 completes read, but has no open invocation"},
		{invoke + "{:process 0, :type :ok, :f :write}", "h:2: process 0 completes write, but invoked read on line 1"},
		{"{:process 0 :type :invoke :f :a :key 1}\n{:process 0 :type :ok :f :a :key 2}",
			"h:2: process 0 completes with key 2"},
		{invoke + logged, "h:2: this event is written as in a Jepsen log"},
		{logged + "INFO  jepsen.util - 0\t:ok\t:read\n", "h:2: the event is cut off"},
		{logged + "INFO  jepsen.util - 0\t:o\n", "h:2: want :invoke, :ok, :fail or :info"},
		{logged + "INFO  jepsen.util - 0\t:ok\t:read\t[1\n", "h:2: the event is cut off"},
		{logged + "INFO  jepsen.util - 0\t:ok\t:read\ta b\n", `h:2: unexpected "b" after the value`},
		{logged + "INFO  jepsen.ut", "h:2: the event is cut off"},
		{"inv(p, push, 1)\nret(p, push\ninv(q, pop))", "h:2: the event has no closing parenthesis"},
		{"inv(p)", "h:1: want a process and an operation"},
		{"inv(p, a) and then ret(p, a)", "h:1: unexpected text before an event"},
		{`{"f": "a", "start": 2, "end": 1}`, "h:1: the operation ends before it starts"},
		{`{"f": "a", "start": "noon", "end": 1}`, `h:1: start is "noon"`},
		{`{"f": "a", "start": 1, "end": 2}` + "\n" + invoke, "h:2: the operation has no start time"},
		{"{:process 0 :f :a :start 1 :end 3}\n{:process 0 :f :b :start 2 :end 4}",
			"h:2: process 0 starts b before its a of line 1 has ended"},
		{gzipped(sampleJSON)[:60], "h: the compressed file is cut off"},
		{"{:process 0, :type :invoke, :f :a, :value " + strings.Repeat("[", 1000),
			"h:1: values are nested more than 100 deep"},
		{"{:process 0, :type :invoke, :f :a, :value " + strings.Repeat("#_", 1000),
			"h:1: values are nested more than 100 deep"},
	} {
		text, want := c.text, c.want
		_, err := readText(text)
		if _, ok := errors.AsType[*Error](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.200q\ngot  %v\nwant %s", text, err, want)
		}
	}
}

// A file that is cut anywhere must not pass for a history with other events.
func TestCutOffFiles(t *testing.T) {
	for _, text := range []string{sampleJSON, sampleEDN, samples["JSON array"], "inv(p, push, 12)\nret(p, push, 12)\n"} {
		for n := range len(text) {
			rest := strings.TrimSpace(text[strings.LastIndexAny(text[:n], "\n")+1 : n])
			if _, err := readText(text[:n]); err == nil && rest != "" && !strings.ContainsAny(rest[len(rest)-1:], "})]") {
				t.Errorf("no error for a file that ends in %q", rest)
			}
		}
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestEndlessLineIsRefused(t *testing.T) {
	for _, start := range []string{"", `{"value": "`} {
		_, err := Read(io.MultiReader(strings.NewReader(start), endless('x')), "h")
		if err == nil || !strings.Contains(err.Error(), "h:1: an event or line is longer than 16 MiB") {
			t.Errorf("after %q: %v", start, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range samples {
		f.Add(text)
	}
	f.Add("⟨inv(p, push, 1), resp(p, push, ⊥)⟩")
	f.Add(`{"f": "a", "start": 1, "end": 2.5, "value": {"\ud83d\ude00": [1e3]}}`)
	f.Fuzz(func(t *testing.T, text string) {
		h, err := readText(text)
		if err != nil {
			return
		}
		places, start := map[int32]bool{}, int32(-1)
		for _, op := range h.Operations {
			badEnd := op.Outcome != Unknown && (op.End <= op.Start || places[op.End])
			if op.Start <= start || places[op.Start] || op.Line < 1 || badEnd {
				t.Fatalf("%+v is out of order", op)
			}
			start = op.Start
			places[op.Start] = true
			if op.Outcome != Unknown {
				places[op.End] = true
			}
		}
		if strings.ContainsAny(summary(&History{Values: h.Values, Operations: withoutNames(h.Operations)}), "\n\x1b") {
			t.Fatal("a value is written with a control character")
		}
	})
}

func withoutNames(operations []Operation) []Operation {
	for i := range operations {
		operations[i].F = Nil
	}
	return operations
}
