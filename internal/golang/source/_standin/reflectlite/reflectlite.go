// Package reflectlite has what package sort needs of the real one.
package reflectlite

import "reflect"

func ValueOf(i any) reflect.Value      { return reflect.ValueOf(i) }
func Swapper(slice any) func(i, j int) { return reflect.Swapper(slice) }
