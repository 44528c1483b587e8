package code

// This file names types as package reflect and the runtime do.

import (
	"fmt"
	"go/types"
	"reflect"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/source"
)

var basicKinds = map[types.BasicKind]reflect.Kind{
	types.Bool: reflect.Bool, types.String: reflect.String, types.UnsafePointer: reflect.UnsafePointer,
	types.Int: reflect.Int, types.Int8: reflect.Int8, types.Int16: reflect.Int16,
	types.Int32: reflect.Int32, types.Int64: reflect.Int64,
	types.Uint: reflect.Uint, types.Uint8: reflect.Uint8, types.Uint16: reflect.Uint16,
	types.Uint32: reflect.Uint32, types.Uint64: reflect.Uint64, types.Uintptr: reflect.Uintptr,
	types.Float32: reflect.Float32, types.Float64: reflect.Float64,
	types.Complex64: reflect.Complex64, types.Complex128: reflect.Complex128,
}

// ReflectKind returns the kind of a type.
func ReflectKind(t types.Type) reflect.Kind {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return basicKinds[u.Kind()]
	case *types.Array:
		return reflect.Array
	case *types.Chan:
		return reflect.Chan
	case *types.Signature:
		return reflect.Func
	case *types.Interface:
		return reflect.Interface
	case *types.Map:
		return reflect.Map
	case *types.Pointer:
		return reflect.Pointer
	case *types.Slice:
		return reflect.Slice
	case *types.Struct:
		return reflect.Struct
	}
	return reflect.Invalid
}

// ReflectString returns what the String method of the type's reflect.Type does.
func ReflectString(t types.Type) string {
	return typeWriter{(*types.Package).Name}.write(t)
}

// ReflectName returns what the Name and PkgPath methods of the type's reflect.Type do.
func ReflectName(t types.Type) (name, pkgPath string) {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		if t.Kind() == types.UnsafePointer {
			return "Pointer", "unsafe"
		}
		return ReflectKind(t).String(), ""
	case *types.Named:
		name = t.Obj().Name()
		if t.TypeArgs().Len() > 0 {
			var args []string
			for arg := range t.TypeArgs().Types() {
				args = append(args, typeWriter{source.ImportPath}.write(arg))
			}
			name += "[" + strings.Join(args, ",") + "]"
		}
		if t.Obj().Pkg() != nil {
			pkgPath = source.ImportPath(t.Obj().Pkg())
		}
	}
	return name, pkgPath
}

// A typeWriter qualifies names by their package's name or, inside type arguments, by its path.
type typeWriter struct {
	qualify types.Qualifier
}

func (w typeWriter) write(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name, _ := ReflectName(t)
		if t.Obj().Pkg() == nil {
			return name
		}
		return w.qualify(t.Obj().Pkg()) + "." + name
	case *types.Pointer:
		return "*" + w.write(t.Elem())
	case *types.Slice:
		return "[]" + w.write(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), w.write(t.Elem()))
	case *types.Map:
		return "map[" + w.write(t.Key()) + "]" + w.write(t.Elem())
	case *types.Chan:
		return w.channel(t)
	case *types.Signature:
		return "func" + w.signature(t)
	case *types.Struct:
		return w.structure(t)
	case *types.Interface:
		var methods []string
		for method := range t.Methods() {
			name := method.Name()
			if !method.Exported() {
				name = w.qualify(method.Pkg()) + "." + name
			}
			methods = append(methods, name+w.signature(method.Signature()))
		}
		return "interface " + braced(methods)
	}
	return ReflectKind(t).String()
}

func (w typeWriter) channel(t *types.Chan) string {
	elem := w.write(t.Elem())
	switch {
	case t.Dir() == types.SendOnly:
		return "chan<- " + elem
	case t.Dir() == types.RecvOnly:
		return "<-chan " + elem
	case strings.HasPrefix(elem, "<-"):
		return "chan (" + elem + ")"
	}
	return "chan " + elem
}

func (w typeWriter) signature(t *types.Signature) string {
	list := func(tuple *types.Tuple) (items []string) {
		for v := range tuple.Variables() {
			items = append(items, w.write(v.Type()))
		}
		return items
	}
	params, results := list(t.Params()), list(t.Results())
	if t.Variadic() {
		last := &params[len(params)-1]
		*last = "..." + strings.TrimPrefix(*last, "[]")
	}
	text := "(" + strings.Join(params, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}

func (w typeWriter) structure(t *types.Struct) string {
	var fields []string
	for i := range t.NumFields() {
		text := w.write(t.Field(i).Type())
		if !t.Field(i).Embedded() {
			text = t.Field(i).Name() + " " + text
		}
		if t.Tag(i) != "" {
			text += " " + strconv.Quote(t.Tag(i))
		}
		fields = append(fields, text)
	}
	return "struct " + braced(fields)
}

func braced(items []string) string {
	if len(items) == 0 {
		return "{}"
	}
	return "{ " + strings.Join(items, "; ") + " }"
}
