// Package deep copies plain data, and shares the parts that two copies have in common. It goes by the
// types alone, so a new field or list of the project needs no line here.
package deep

import (
	"bytes"
	"reflect"
	"sync"
	"unsafe"
)

// Copy returns a copy that shares no slice, map or pointer with the original. Unexported fields are
// copied as they are.
func Copy[T any](original *T) *T {
	copied := *original
	detach(reflect.ValueOf(&copied).Elem())
	return &copied
}

// detach replaces all that v refers to by copies.
func detach(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range referringFields(v.Type()) {
			detach(v.Field(field))
		}
	case reflect.Slice:
		detachSlice(v)
	case reflect.Pointer:
		if !v.IsNil() {
			v.Set(detached(v.Elem()).Addr())
		}
	case reflect.Map:
		if !v.IsNil() {
			own := reflect.MakeMapWithSize(v.Type(), v.Len())
			for key, value := range v.Seq2() {
				own.SetMapIndex(key, detached(value))
			}
			v.Set(own)
		}
	}
}

func detached(v reflect.Value) reflect.Value {
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	detach(own)
	return own
}

func detachSlice(v reflect.Value) {
	if v.IsNil() {
		return
	}
	if v.Len() == 0 {
		v.SetCap(0)
		return
	}
	// A slice that grows from nothing gets an array of its own, with one allocation.
	items := v.Slice(0, v.Len())
	v.SetZero()
	v.Grow(items.Len())
	v.SetLen(items.Len())
	reflect.Copy(v, items)
	item := v.Type().Elem()
	if !refers(item) {
		return
	}
	if item.Kind() == reflect.Struct {
		detachFields(v, referringFields(item))
		return
	}
	for i := range v.Len() {
		detach(v.Index(i))
	}
}

// detachFields spares a long list of structs the search for each one's fields.
func detachFields(list reflect.Value, fields []int) {
	for i := range list.Len() {
		for _, field := range fields {
			detach(list.Index(i).Field(field))
		}
	}
}

// refers reports whether a value of the type may refer to something that can be changed.
func refers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Pointer:
		return true
	case reflect.Struct:
		return len(referringFields(t)) > 0
	}
	return false
}

// knownFields maps a struct's type to its referringFields.
var knownFields sync.Map

func referringFields(t reflect.Type) []int {
	if known, found := knownFields.Load(t); found {
		return known.([]int)
	}
	var fields []int
	for i := range t.NumField() {
		if field := t.Field(i); field.IsExported() && refers(field.Type) {
			fields = append(fields, i)
		}
	}
	knownFields.Store(t, fields)
	return fields
}

// Share makes each field of next that is a list equal to the one in old refer to that one.
// It reports whether any list differs.
func Share[T any](next, old *T) (differs bool) {
	own := reflect.ValueOf(next).Elem()
	other := reflect.ValueOf(old).Elem()
	for _, i := range referringFields(own.Type()) {
		switch {
		case own.Field(i).Kind() != reflect.Slice:
		case sameItems(own.Field(i), other.Field(i)):
			own.Field(i).Set(other.Field(i))
		default:
			differs = true
		}
	}
	return differs
}

// sameItems reports whether two lists hold the same. An empty list equals none.
func sameItems(a, b reflect.Value) bool {
	if a.Len() != b.Len() {
		return false
	}
	// A plain item that no edit has touched still has the bytes of its original, which are quick to compare.
	return a.Len() == 0 || bytes.Equal(bytesOf(a), bytesOf(b)) || reflect.DeepEqual(a.Interface(), b.Interface())
}

func bytesOf(list reflect.Value) []byte {
	return unsafe.Slice((*byte)(list.UnsafePointer()), list.Len()*int(list.Type().Elem().Size()))
}
