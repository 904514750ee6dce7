package projects

import (
	"bytes"
	stdjson "encoding/json"
	"fmt"

	"ramify/internal/element"
)

// Named is a JSON object that keeps the order of its keys.
type Named[T Value | Numbers] []Entry[T]

// Entry is one key of a Named and its value.
type Entry[T Value | Numbers] struct {
	Name  string
	Value T
}

// MarshalJSON writes the object.
func (n Named[T]) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, entry := range n {
		member, err := element.Marshal(map[string]T{entry.Name: entry.Value})
		if err != nil {
			return nil, err
		}
		members = append(members, member[1:len(member)-1])
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// UnmarshalJSON reads the object.
func (n *Named[T]) UnmarshalJSON(data []byte) error {
	tokens := stdjson.NewDecoder(bytes.NewReader(data))
	if _, err := tokens.Token(); err != nil {
		return err
	}
	for tokens.More() {
		key, err := tokens.Token()
		if err != nil {
			return err
		}
		entry := Entry[T]{Name: fmt.Sprint(key)}
		if err := tokens.Decode(&entry.Value); err != nil {
			return err
		}
		*n = append(*n, entry)
	}
	return nil
}
