// same --impl Trees --threads 1 --ops 1 --values 7 long
package errors

import . "errors"

type (
	code     int
	wrapper  struct{ inner error }
	list     []error // it is not comparable
	disguise struct{}
)

func (c code) Error() string          { return "code" }
func (w wrapper) Error() string       { return "wrapper" }
func (w wrapper) Unwrap() error       { return w.inner }
func (l list) Error() string          { return "list" }
func (l list) Unwrap() []error        { return l }
func (disguise) Error() string        { return "disguise" }
func (disguise) Is(target error) bool { return target == code(1) }

func (disguise) As(target any) bool {
	c, ok := target.(*code)
	if ok {
		*c = 9
	}
	return ok
}

func sample(i int) error {
	return []error{
		nil, code(1), wrapper{wrapper{}}, list{nil, wrapper{code(2)}, code(1)}, disguise{},
		Join(nil, ErrUnsupported, wrapper{disguise{}}, code(3)), Join(nil),
	}[i-1]
}

type Trees struct{}

func (Trees) Text(i int) (error, error) { return sample(i), Unwrap(sample(i)) }
func (Trees) Is(i, j int) bool          { return Is(sample(i), sample(j)) }

func (Trees) AsType(i int) (int, bool) {
	c, ok := AsType[code](sample(i))
	return int(c), ok
}

func (Trees) As(i, j int) (found bool, c int, failure any) {
	defer func() { failure = recover() }()
	var target code
	targets := []any{&target, new(interface{ Unwrap() error }), new(list), nil, 1, (*code)(nil), new(int)}
	found = As(sample(i), targets[j-1])
	return found, int(target), nil
}
