package vm

// This file holds the hash functions that stand for the runtime's.
//
// Go seeds its own afresh in each process, so any two keys may collide, in any
// bits. A run uses one of four functions, which it picks when it first needs one.
// That is the same as picking it at the start, so the pick is no step. A hash
// depends only on the contents of the value, the seed and that pick.

import (
	"math"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

// HashNames lists the hash functions that can be tried.
var HashNames = []string{"apart", "low", "high", "equal"}

// hashFunctions holds, for each of HashNames, the bits that are the same for all keys under one seed.
var hashFunctions = map[string]struct {
	shared uint64
	effect string
}{
	"apart": {0, "differ throughout"},
	"low":   {1<<32 - 1, "agree in their low 32 bits"},
	"high":  {(1<<32 - 1) << 32, "agree in their high 32 bits"},
	"equal": {math.MaxUint64, "are all equal"},
}

// golden is 2^64 divided by the golden ratio, and odd. Its multiples by
// neighbouring numbers differ both in their lowest and in their highest bits
// (Knuth, "The Art of Computer Programming", 6.4).
const golden = 0x9e3779b97f4a7c15

// scramble is a bijection under which every bit affects every other.
func scramble(x uint64) uint64 {
	for range 3 {
		x = (x + 1) * golden
		x ^= x >> 32
	}
	return x
}

// hash hashes an interface value. The word at pick is 0, or 1 more than the
// index in HashNames of the run's function.
func (m *machine) hash(in *code.Instr, pick, seed uint64, value []uint64, result *uint64) stop {
	if _, bad := m.equal(m.layout(anyType), value, value); bad != nil {
		return m.runtimePanic("runtime error: hash of unhashable type " + code.ReflectString(bad.Go))
	}
	if m.at(pick, 1)[0] == 0 {
		if s := m.pickHash(in, pick); s != going {
			return s
		}
	}
	shared := hashFunctions[HashNames[m.at(pick, 1)[0]-1]].shared
	base := scramble(seed)
	own := base + m.digest(m.layout(anyType), value)*golden
	// Shared bits are ones, so that some run meets a table's last bucket, where it must wrap around.
	*result = shared | own
	if shared == math.MaxUint64 {
		*result = base
	}
	return going
}

func (m *machine) pickHash(in *code.Instr, pick uint64) stop {
	names := m.Sampling.Hashes
	if len(names) == 0 {
		names = HashNames
	}
	if m.booting {
		return m.putOff()
	}
	if s := m.writing(in, pick); s != going {
		return s
	}
	m.write(pick, uint64(1+slices.Index(HashNames, names[m.choose(len(names))])))

	var effects []string
	for _, name := range names {
		effects = append(effects, hashFunctions[name].effect+" ("+name+")")
	}
	m.notes.add("Hashes were sampled. The runs tried are those in which the hashes of different keys " +
		strings.Join(effects, ", or ") + "; --hashes chooses among these.")
	return going
}

// digest reduces a comparable value to a number. Equal values have equal digests,
// and small integers and one-letter strings have neighbouring ones.
func (m *machine) digest(t *code.Type, words []uint64) (sum uint64) {
	for i := len(t.Words) - 1; i >= 0; i-- {
		var part uint64
		switch kind, word := t.Words[i], words[i]; {
		case kind == code.Payload: // its Tag deals with it
			continue
		case word == 0:
		case kind == code.String:
			part = digestText(m.Program.StringAt(word))
		case kind == code.Tag:
			dynamic := m.Program.TypeAt(word)
			part = m.digest(dynamic, m.unbox(words[i:])) + m.typeDigest(dynamic)
		case kind == code.Pointer || kind == code.Int && code.IsAddress(word):
			m.notes.add("Objects have no addresses here, so keys that differ only in pointers have equal hashes.")
		case kind == code.Float && math.Float64frombits(word) == 0: // -0, which equals 0
		case word>>32 != 0: // its high bits must reach the hash's low ones
			part = scramble(word)
		default:
			part = word
		}
		sum = sum*golden + part
	}
	return sum
}

// typeDigest returns the digest of a type's name.
func (m *machine) typeDigest(t *code.Type) uint64 {
	return cached(&m.reflected.digests, t, func() uint64 { return digestText(code.ReflectString(t.Go)) })
}

// digestText starts from the last byte, so that the bytes of small integers have neighbouring digests.
func digestText(s string) uint64 {
	sum := uint64(len(s))
	for i := len(s) - 1; i >= 0; i-- {
		sum = sum*golden + uint64(s[i])
	}
	return sum
}

// hashingNote says which hash function the run that led to the decoded state uses, if any.
func (m *machine) hashingNote() string {
	prim := m.Program.Source.SSA.ImportedPackage(source.PrimPath)
	p, ok := m.image.globals[prim.Var("hashing")]
	if !ok || m.at(p, 1)[0] == 0 {
		return ""
	}
	name := HashNames[m.at(p, 1)[0]-1]
	note := "In this run the hashes of different keys " + hashFunctions[name].effect + "."
	if name == "equal" {
		note += " Go can give two keys one hash, but only about once in 2^64 pairs; " +
			"--hashes apart,low,high leaves that out."
	}
	return note
}
