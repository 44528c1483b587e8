package verdict

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func TestOnlyPremisesForAllStatesMakeAProof(t *testing.T) {
	for _, c := range []struct {
		found bool
		basis Basis
		want  bool
	}{
		{true, AllStates, true}, {true, UpToSize, false}, {true, Supplied, false}, {true, "", false},
		{false, AllStates, false},
	} {
		p := &Proof{Found: c.found, Premises: []Premise{{Basis: AllStates}, {Basis: c.basis}}}
		p.Further = []Premise{{Basis: Supplied}}
		data, err := json.Marshal(p)
		if err != nil {
			t.Fatal(err)
		}
		if p.Conclusive() != c.want || strings.HasPrefix(p.Standing(), "This is a proof") != c.want ||
			!strings.Contains(string(data), fmt.Sprintf(`"is_proof":%v`, c.want)) {
			t.Errorf("%+v: %s %s", c, p.Standing(), data)
		}
		back := new(Proof)
		if err := json.Unmarshal(data, back); err != nil || !reflect.DeepEqual(back, p) {
			t.Errorf("%s reads back as %+v, %v", data, back, err)
		}
	}
}
