package language

import (
	"errors"
	"fmt"
)

var errFull = errors.New(`queue "q" is full`)

type codeError struct{ code int }

func (e *codeError) Error() string        { return fmt.Sprintf("code %03d", e.code) }
func (e *codeError) Is(target error) bool { return e.code == 7 && target == errFull }

type listError []string

func (e listError) Error() string { return e[0] }

type level int

func (l level) String() string { return "level" }

//linrefine:impl values=8
type Errors struct{}

func failure(i int) error {
	return []error{
		nil, errFull, errors.New(errFull.Error()), &codeError{7}, listError{"list"},
		fmt.Errorf("put %d: %w", i, errFull),
		fmt.Errorf("%w and %w", &codeError{1}, listError{"x"}),
		errors.Join(nil, errors.ErrUnsupported, &codeError{2}),
	}[i-1]
}

func (Errors) Result(i int) error { return failure(i) }

func (Errors) Is(i, j int) bool { return errors.Is(failure(i), failure(j)) }

func (Errors) Unwrap(i int) error { return errors.Unwrap(failure(i)) }

func (Errors) As(i int) (code int, list, matcher bool) {
	var e *codeError
	if errors.As(failure(i), &e) {
		code = e.code
	}
	_, list = errors.AsType[listError](failure(i))
	var m interface{ Is(error) bool }
	return code, list, errors.As(failure(i), &m)
}

func (Errors) Format(i int) (string, string) {
	return fmt.Sprintf("%d%% %5s|%-3v|%q %x %t %v %d %v %c", -i, "ab", uint8(i), "q", i*31, i > 2, level(i),
			level(i), failure(i), 'a'+i),
		fmt.Sprint("a", i, i, "b", nil, level(1))
}
