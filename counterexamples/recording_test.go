package counterexamples

import (
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

// noise is a value that does not compress.
func noise(call int) string { return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, call))) }

func unpack(t *testing.T, p *packedRecording) (c recordingColumns) {
	t.Helper()
	text, err := gzip.NewReader(base64.NewDecoder(base64.URLEncoding, strings.NewReader(p.Data)))
	if err == nil {
		err = json.NewDecoder(text).Decode(&c)
	}
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestRecordingGivesUpTextBeforeCallsAndNeverTheFailure(t *testing.T) {
	const calls, culprit = 4000, 2500
	timeline := recordedReport(calls, 5, culprit, noise).Timeline
	for _, test := range []struct {
		budget           int
		shortened, whole bool
	}{{1_000_000, false, true}, {150_000, true, true}, {50_000, true, false}} {
		packed, err := packRecording(timeline, test.budget)
		if err != nil {
			t.Fatal(err)
		}
		c := unpack(t, packed)
		if len(packed.Data) > test.budget || packed.Shortened != test.shortened ||
			(len(c.Call) == calls) != test.whole {
			t.Errorf("budget %d: %d bytes, %d calls, shortened %v", test.budget, len(packed.Data),
				len(c.Call), packed.Shortened)
		}
		if packed.First-1+c.Culprit != culprit || c.Output[c.Culprit] != awkward ||
			c.Call[c.Core[0]] != timeline.Calls[culprit-3].Call {
			t.Errorf("budget %d: the failure is not kept whole", test.budget)
		}
	}
}
