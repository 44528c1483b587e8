// Package bom turns text into UTF-8, going by its byte-order mark. Editors and
// shells on Windows write such marks, and UTF-16, without being asked.
package bom

import (
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// HeadSize is how much of a text Decoder needs to see.
const HeadSize = 4

// Decoder returns what turns a text that begins with head into UTF-8 without a
// mark, or nil if it is that already. UTF-16 that has no mark is known by the
// zero byte in its first character, which in our formats is ASCII.
func Decoder(head []byte) transform.Transformer {
	text := string(head[:min(len(head), HeadSize)])
	switch {
	case len(text) < 2:
		return nil
	case strings.HasPrefix(text, "\xef\xbb\xbf"):
		// Unlike unicode.UTF8BOM, this leaves invalid bytes for the reader to report.
		return unicode.BOMOverride(transform.Nop)
	case text == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case text == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder()
	case text[:2] == "\xff\xfe", text[0] != 0 && text[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case text[:2] == "\xfe\xff", text[0] == 0 && text[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return nil
}

// Decode returns a whole text in UTF-8, without a mark. What is not a character
// in UTF-16 or UTF-32 becomes U+FFFD.
func Decode(text []byte) []byte {
	decoder := Decoder(text)
	if decoder == nil {
		return text
	}
	decoded, _, err := transform.Bytes(decoder, text)
	if err != nil {
		return text // the format's own reader then says where it goes wrong
	}
	return decoded
}
