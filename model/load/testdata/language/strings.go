package language

//linrefine:impl values=5
type Strings struct{ log string }

func sample(i int) string {
	return [...]string{"", "a", "héllo, 世界", "a\xffb\xe4\xb8", "ab\x00\"\n"}[i-1]
}

func (*Strings) Join(i, j int) (string, int, bool, bool, bool, string) {
	a, b := sample(i), sample(j)
	return a + b, len(a + b), a < b, a >= b, a+"a" == "a"+b, min(a, b)
}

func (*Strings) Index(i, j int) byte   { return sample(i)[j-1] }
func (*Strings) Slice(i, j int) string { return sample(3)[i:j] + sample(i)[j-1:] }

func (*Strings) Range(i int) (offsets, runes int, again string) {
	for offset, r := range sample(i) {
		offsets, runes, again = offsets*16+offset, runes*31+int(r), again+string(r)
	}
	return
}

func (*Strings) Bytes(i int) (string, string, int) {
	s := sample(i)
	b := append([]byte(s), "xyz"...)
	before := string(b)
	n := copy(b, "QR")
	return before, s + string(b), n
}

func (*Strings) Runes(i int) (int, string, string) {
	r := append([]rune(sample(i)), -1, 0xd800, 0x1f600)
	return len(r), string(r), string(rune(0x10fffe + i))
}

func (*Strings) Switch(s string) int {
	type name string
	switch name(s + "x") {
	case "ax", "cx":
		return 1
	case "bx":
		return 2
	}
	return 0
}

func (s *Strings) Append(word string, twice bool) string {
	if s.log += word; twice {
		s.log += word
	}
	return s.log
}
