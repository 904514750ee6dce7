package schema

import (
	"bytes"
	stdjson "encoding/json"
	"errors"
	"fmt"
	"io"

	"ramify/internal/element"

	"ramify/internal/lists"
)

const maxNesting, maxItems = 32, 2_400_000

// item is a JSON value with its place in the file. The decoder forgives unknown
// and repeated keys and trailing text, and knows no lines, so a file is first
// read into items and held against the types.
type item struct {
	key     string
	offset  int64
	shape   shape
	text    string
	members []item
}

type shape string

const (
	anObject shape = "an object in { }"
	aList    shape = "a list in [ ]"
	aString  shape = "text in quotes"
	aNumber  shape = "a number"
	aTruth   shape = "true or false"
	nothing  shape = "null"
)

// Fault is a mistake at an offset in a file.
type Fault struct {
	Offset  int64
	message string
}

func (e *Fault) Error() string { return e.message }

// countItems counts the commas and opening brackets that are not in a string.
func countItems(data []byte) (count int) {
	for i, quoted := 0, false; i < len(data); i++ {
		switch data[i] {
		case '\\':
			i++
		case '"':
			quoted = !quoted
		case ',', '[', '{':
			if !quoted {
				count++
			}
		}
	}
	return count
}

func readItems(data []byte) (item, *Fault) {
	if countItems(data) > maxItems {
		return item{}, &Fault{0, element.TooMany("JSON values", maxItems).Error()}
	}
	tokens := stdjson.NewDecoder(bytes.NewReader(data))
	tokens.UseNumber()
	root, err := readItem(tokens, 0)
	offset := tokens.InputOffset()
	switch fault, own := errors.AsType[*Fault](err); {
	case own:
		return root, fault
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return root, &Fault{int64(len(data)), "the file is cut off before the project ends; restore it from a copy"}
	case err != nil:
		offset += int64(len(data[offset:]) - len(bytes.TrimLeft(data[offset:], " \t\r\n")))
		return root, &Fault{
			offset,
			fmt.Sprintf("this is not valid JSON (%v); look for a missing or extra comma, quote or bracket", err),
		}
	}
	if rest := bytes.TrimLeft(data[offset:], " \t\r\n"); len(rest) > 0 {
		return root, &Fault{int64(len(data) - len(rest)), "there is text after the end of the project; remove it"}
	}
	return root, nil
}

func readItem(tokens *stdjson.Decoder, depth int) (item, error) {
	token, err := tokens.Token()
	it := item{offset: tokens.InputOffset(), shape: nothing}
	switch token := token.(type) {
	case string:
		it.shape = aString
		it.text = token
	case stdjson.Number:
		it.shape = aNumber
		it.text = token.String()
	case bool:
		it.shape = aTruth
	case stdjson.Delim:
		it.shape = aList
		if token == '{' {
			it.shape = anObject
		}
		if depth == maxNesting {
			return it, &Fault{
				it.offset,
				fmt.Sprintf("brackets are nested more than %d deep, which no project needs; "+
					"check that this is the right file", maxNesting),
			}
		}
		for tokens.More() {
			var key stdjson.Token
			if it.shape == anObject {
				key, err = tokens.Token()
				if err != nil {
					return it, err
				}
			}
			member, err := readItem(tokens, depth+1)
			if err != nil {
				return it, err
			}
			member.key, _ = key.(string)
			it.members = append(it.members, member)
		}
		_, err = tokens.Token()
	}
	return it, err
}

func (it *item) member(key string) item {
	if found := lists.Find(it.members, func(m *item) bool { return m.key == key }); found != nil {
		return *found
	}
	return item{offset: it.offset}
}
