package errors

import "linrefine/prim"

var ErrUnsupported = New("unsupported operation")

type errorString struct{ s string }

func (e *errorString) Error() string { return e.s }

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
	if err == nil {
		return false
	}
	checkTarget(target)
	return some(err, func(e error) bool { return prim.Assign(target, e) || convertsItself(e, target) })
}

func checkTarget(target any) {
	const interfaceKind, pointerKind = 20, 22 // as package reflect numbers them
	if target == nil {
		panic("errors: target cannot be nil")
	}
	t := prim.Describe(prim.TypeOf(target))
	if t.Kind != pointerKind || prim.Address(target) == nil {
		panic("errors: target must be a non-nil pointer")
	}
	if prim.Describe(t.Elem).Kind != interfaceKind && !prim.Assignable(t.Elem, (*error)(nil)) {
		panic("errors: *target must be interface or implement error")
	}
}

func convertsItself(err error, target any) bool {
	x, ok := err.(interface{ As(any) bool })
	return ok && x.As(target)
}

func AsType[E error](err error) (E, bool) {
	var found, converted E
	ok := some(err, func(e error) bool {
		if same, ok := e.(E); ok {
			found = same
			return true
		}
		if !convertsItself(e, &converted) {
			return false
		}
		found = converted
		return true
	})
	return found, ok
}

type joinError struct{ errs []error }

func Join(errs ...error) error {
	j := new(joinError)
	for _, e := range errs {
		if e != nil {
			j.errs = append(j.errs, e)
		}
	}
	if j.errs == nil {
		return nil
	}
	j.errs = j.errs[:len(j.errs):len(j.errs)]
	return j
}

func (j *joinError) Unwrap() []error { return j.errs }

func (j *joinError) Error() string {
	text := j.errs[0].Error()
	for _, e := range j.errs[1:] {
		text += "\n" + e.Error()
	}
	return text
}
