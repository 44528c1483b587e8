package bom

import "testing"

func TestDecode(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "",
		"{":                             "{",
		"{é":                            "{é",
		"\xef\xbb\xbf{é":                "{é",
		"\xef\xbb\xbf{\xff":             "{\xff",
		"\xff\xfe{\x00\xe9\x00":         "{é",
		"\xfe\xff\x00{\x00\xe9":         "{é",
		"{\x00\xe9\x00":                 "{é",
		"\x00{\x00\xe9":                 "{é",
		"\xff\xfe{\x00\xe9":             "{\ufffd",
		"\xff\xfe\x00\x00{\x00\x00\x00": "{",
		"\x00\x00\xfe\xff\x00\x00\x00{": "{",
		"\x00\x00\x00\x00":              "\x00\x00\x00\x00",
	} {
		if got := string(Decode([]byte(text))); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
