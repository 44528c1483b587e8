// The caller still holds the channel, inside what Sub returned.
// lin --scenario 'Sub(); Pub()' => leak_freedom=holds

package m

type Sub struct{ C chan int }

//linrefine:impl
type T struct{ s *Sub }

func (t *T) Sub() *Sub { t.s = &Sub{make(chan int)}; return t.s }
func (t *T) Pub() {
	s := t.s
	t.s = nil
	if s != nil {
		go func() { s.C <- 1 }()
	}
}
