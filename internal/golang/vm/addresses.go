package vm

// This file holds addresses that a program keeps as numbers.
//
// Such a number is code.AddressMark, a slot of the table prim.pinned, and an offset in
// bytes into the object in that slot. It can be stored, compared and offset, and what
// would show more of it is refused. So nothing can tell which slot an object has, and
// using the table needs no step. Two objects get an order only when they are first
// compared, and then each order is tried. Slot 0 stands for the types of interface values.

import (
	"fmt"

	"github.com/linrefine/linrefine/internal/golang/code"
)

const (
	offsetBits = 33
	slotMask   = 1<<(40-offsetBits) - 1
	// An entry of the table is a pointer to the start of an object, and the object's rank.
	entryWords = 2
	rankWord   = 1
)

func slotOf(address uint64) uint64 { return address >> offsetBits & slotMask }

// isDistance reports whether a difference of two addresses is too small for them to have different slots.
func isDistance(difference uint64) bool { return int64(difference) == int64(int32(difference)) }

func (m *machine) addressOp(in *code.Instr, r []uint64) stop {
	x, y := r[in.B], r[in.C]
	switch in.Op {
	case code.Pin:
		return m.pin(in, x, y, r[in.D], &r[in.A])
	case code.Opaque:
		if !keepsOpaque(code.Op(in.K), x, y) {
			return m.addressAsNumber()
		}
	case code.AddressOrder:
		if (code.IsAddress(x) || code.IsAddress(y)) && x>>offsetBits != y>>offsetBits && x != 0 && y != 0 {
			if s := m.rank(in, &x, &y); s != going {
				return s
			}
		}
		r[in.A] = boolWord(x < y || x == y && code.Op(in.K) == code.Le)
	}
	return going
}

// keepsOpaque reports whether x op y is the same wherever the objects are, or is an address in the same one.
func keepsOpaque(op code.Op, x, y uint64) bool {
	if op == code.Add && code.IsAddress(y) {
		x, y = y, x
	}
	sameObject := func(z uint64) bool { return z>>offsetBits == x>>offsetBits }
	switch {
	case !code.IsAddress(x):
		return !code.IsAddress(y)
	case op == code.Add:
		return sameObject(x + y)
	case op == code.Sub:
		return sameObject(y) || sameObject(x-y)
	}
	return false
}

func (m *machine) addressAsNumber() stop {
	return m.refuse("arithmetic that depends on where an object is " +
		"(an address can only be compared, and moved within its object)")
}

// pin sets result to the number for the address that is some bytes past p.
func (m *machine) pin(in *code.Instr, p, bytes, table uint64, result *uint64) stop {
	if p == 0 {
		*result = bytes
		return going
	}
	o := m.object(p)
	if p>>32 == code.ZeroBase>>32 && p != code.ZeroBase { // a type: see pointerAt
		*result = code.AddressMark | uint64(offsetOf(p))
		return going
	}
	if o.shape.Role == code.Boxed {
		return m.hiddenIdentity()
	}
	if hasCells(o) {
		bytes += uint64(o.shape.Elem.CellOfWord(offsetOf(p)).Byte)
	}
	start, slots := p>>32<<32, uint64(m.object(table).size/entryWords)
	for i := range slots {
		entry := table + i*entryWords
		if m.at(entry, 1)[0] == 0 {
			if s := m.setEntry(in, entry, start); s != going {
				return s
			}
		}
		if m.at(entry, 1)[0] != start {
			continue
		}
		// If another address in the object has been subtracted, what is left is their distance.
		*result = (code.AddressMark | (i+1)<<offsetBits) + bytes
		if bytes>>offsetBits != 0 && !isDistance(*result) {
			return m.addressAsNumber()
		}
		return going
	}
	return m.refuse(fmt.Sprintf("keeping the addresses of over %d objects as numbers", slots))
}

func (m *machine) setEntry(in *code.Instr, p, word uint64) stop {
	if s := m.writing(in, p); s != going {
		return s
	}
	m.write(p, word)
	return going
}

// rank replaces two addresses in different objects by the objects' places in the order of memory.
func (m *machine) rank(in *code.Instr, x, y *uint64) stop {
	table := m.image.globals[m.Program.Pinned()]
	var ranks [2]uint64 // the addresses of the two ranks
	for i, address := range [2]uint64{*x, *y} {
		slot := slotOf(address)
		if !code.IsAddress(address) || slot == 0 || int32(slot)*entryWords > m.object(table).size || m.booting {
			return m.addressAsNumber()
		}
		ranks[i] = table + (slot-1)*entryWords + rankWord
		if m.at(ranks[i], 1)[0] == 0 {
			if s := m.insertRank(in, table, ranks[i]); s != going {
				return s
			}
		}
	}
	*x, *y = m.at(ranks[0], 1)[0], m.at(ranks[1], 1)[0]
	return going
}

// insertRank gives an object any place among those that have one.
func (m *machine) insertRank(in *code.Instr, table, rank uint64) stop {
	var ranked []uint64
	for p := table + rankWord; offsetOf(p) < m.object(table).size; p += entryWords {
		if m.at(p, 1)[0] != 0 {
			ranked = append(ranked, p)
		}
	}
	place := uint64(m.choose(len(ranked)+1)) + 1
	if s := m.setEntry(in, rank, place); s != going {
		return s
	}
	for _, p := range ranked {
		if old := m.at(p, 1)[0]; old >= place {
			m.write(p, old+1)
		}
	}
	return going
}
