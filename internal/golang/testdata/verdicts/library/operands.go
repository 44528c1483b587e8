// lin --scenario 'Print() | Write()' => race_freedom=fails
// lin --scenario 'Log() | Write()' => race_freedom=fails
// lin --scenario 'Compare() | Write()' => race_freedom=fails
// lin --scenario 'Sort() | First()' => race_freedom=fails
// lin --scenario 'Any() | Write()' => race_freedom=fails
// lin --scenario 'Print(); Log() | Compare(); Address()' => linearizability=holds race_freedom=holds
// lin --scenario 'Describe()' => linearizability=holds
// lin --scenario 'Key()' => 'refused=no addresses'
// lin --scenario 'Die()' => linearizability=fails 'says=exits with status 1' reduced-only

// What the library reads of its operands, it reads in steps that can race.
package cases

import (
	"fmt"
	"log"
	"math/rand/v2"
	"reflect"
)

type T struct {
	items []int
	index map[int]int
}

func NewT() *T { return &T{[]int{2, 1}, map[int]int{1: 1}} }

func (t *T) Write()     { t.items[1], t.index[1] = 3, 3 }
func (t *T) First() int { return t.items[0] }

func (t *T) Print()        { fmt.Println(t) }
func (t *T) Log()          { log.Printf("%v", t.index) }
func (t *T) Compare() bool { return reflect.DeepEqual(t.items, []int{2, 1}) }
func (t *T) Sort()         { reflect.Swapper(t.items)(0, 1) }
func (t *T) Address()      { fmt.Printf("%p", t) }
func (t *T) Key() string   { return fmt.Sprintf("%p", t) }

// Any gives one result for either element, but only the read of the second races.
func (t *T) Any() bool { return t.items[rand.IntN(2)] > 0 }

func (t *T) Die() {
	defer func() { recover() }()
	log.Fatal("no way on")
}

type node struct{ name string }

func (n *node) String() string { return n.name }

// Describe does not panic: fmt writes <nil> for a nil pointer whose String method does.
func (t *T) Describe() string { return fmt.Sprintf("head=%v", (*node)(nil)) }
