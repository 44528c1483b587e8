package context

import "linrefine/prim"

// A context prints as the calls that made it.

func (backgroundCtx) String() string      { return "context.Background" }
func (todoCtx) String() string            { return "context.TODO" }
func (*clientCtx) String() string         { return "context.Background.WithCancel" }
func (c *cancelCtx) String() string       { return nameOf(c.Context) + ".WithCancel" }
func (c withoutCancelCtx) String() string { return nameOf(c.parent) + ".WithoutCancel" }

func (c *valueCtx) String() string {
	return nameOf(c.Context) + ".WithValue(" + nameOf(c.key) + ", " + nameOf(c.value) + ")"
}

// nameOf describes a context, a key or a value without formatting what it holds.
func nameOf(v any) string {
	switch v := v.(type) {
	case nil:
		return "<nil>"
	case string:
		return v
	case interface{ String() string }:
		return v.String()
	}
	return prim.Describe(prim.TypeOf(v)).String
}

func (c *timerCtx) String() string {
	prim.Refuse("the text of a context with a deadline (it shows the time)")
	return ""
}
