// lin --methods Log => linearizability=holds
// lin --methods Count => 'refused=variable count,'
//
// A default object that cannot be made shares a logger, which it only uses, and a counter, which it writes.
package sharedlogger

import (
	"log"
	"os"
)

// unseen is assembly.
func unseen()

type service struct {
	logger interface{ Println(...any) }
	count  *int
}

func (s *service) start() *service {
	unseen()
	s.logger.Println("started")
	*s.count++
	return s
}

var (
	logger  = log.New(os.Stderr, "", 0)
	count   int
	Default = (&service{logger, &count}).start()
)

//linrefine:impl threads=1 ops=1
type T struct{}

func (T) Log()       { logger.Println("called") }
func (T) Count() int { return count }
