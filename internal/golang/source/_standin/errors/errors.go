package errors

import "linrefine/prim"

var ErrUnsupported = New("unsupported operation")

type errorString struct{ text string }

func (e *errorString) Error() string { return e.text }

func New(text string) error { return &errorString{text} }

func Unwrap(err error) error {
	if w, ok := err.(interface{ Unwrap() error }); ok {
		return w.Unwrap()
	}
	return nil
}

// some reports whether match holds of an error in err's tree, in pre-order.
func some(err error, match func(error) bool) bool {
	if err == nil {
		return false
	}
	if match(err) {
		return true
	}
	if w, ok := err.(interface{ Unwrap() []error }); ok {
		for _, e := range w.Unwrap() {
			if some(e, match) {
				return true
			}
		}
	}
	return some(Unwrap(err), match)
}

func Is(err, target error) bool {
	if err == nil || target == nil {
		return err == target
	}
	return some(err, func(e error) bool {
		if prim.Comparable(target) && e == target {
			return true
		}
		x, ok := e.(interface{ Is(error) bool })
		return ok && x.Is(target)
	})
}

func As(err error, target any) bool {
	return some(err, func(e error) bool {
		if prim.Assign(target, e) {
			return true
		}
		x, ok := e.(interface{ As(any) bool })
		return ok && x.As(target)
	})
}

func AsType[E error](err error) (E, bool) {
	var found E
	ok := As(err, &found)
	return found, ok
}

type joined struct{ errs []error }

func Join(errs ...error) error {
	j := new(joined)
	for _, e := range errs {
		if e != nil {
			j.errs = append(j.errs, e)
		}
	}
	if j.errs == nil {
		return nil
	}
	return j
}

func (j *joined) Unwrap() []error { return j.errs }

func (j *joined) Error() string {
	text := j.errs[0].Error()
	for _, e := range j.errs[1:] {
		text += "\n" + e.Error()
	}
	return text
}
