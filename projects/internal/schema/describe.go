package schema

import (
	stdjson "encoding/json"
	"reflect"
	"strings"

	"ramify/internal/element"
)

// jsonSchema is the part of JSON Schema that the format needs.
type jsonSchema struct {
	Dialect     string                 `json:"$schema,omitempty"`
	Title       string                 `json:"title,omitempty"`
	Ref         string                 `json:"$ref,omitempty"`
	Description string                 `json:"description,omitempty"`
	Type        string                 `json:"type,omitempty"`
	Enum        []string               `json:"enum,omitempty"`
	Maximum     int                    `json:"maximum,omitempty"`
	AnyOf       []*jsonSchema          `json:"anyOf,omitempty"`
	Items       *jsonSchema            `json:"items,omitempty"`
	Required    []string               `json:"required,omitempty"`
	Properties  map[string]*jsonSchema `json:"properties,omitempty"`
	Others      *jsonSchema            `json:"additionalProperties,omitempty"`
	Not         *jsonSchema            `json:"not,omitempty"`
	Definitions map[string]*jsonSchema `json:"$defs,omitempty"`
}

// JSONSchema describes the format.
func (f *Format) JSONSchema() ([]byte, error) {
	s := f.newChecker()
	known := map[string]*jsonSchema{
		"Value": {Description: "A number or an expression.", AnyOf: []*jsonSchema{{Type: "number"}, {Type: "string"}}},
	}
	root := s.describe(f.Root, known)
	known["Project"].Properties["format"].Enum = []string{"ramify"}
	known["Project"].Properties["version"].Maximum = f.Version
	for t, kinds := range f.Kinds {
		known[t.Name()].Properties["kind"].Enum = kinds
	}
	known["Gate"].Properties["type"].Enum = element.GateTypes()
	known["CommonCause"].Properties["type"].Enum = element.CauseTypes()
	root.Dialect = "https://json-schema.org/draft/2020-12/schema"
	root.Title = "Ramify project"
	root.Definitions = known
	data, err := stdjson.MarshalIndent(root, "", " ")
	return append(data, '\n'), err
}

func (s *checker) describe(t reflect.Type, known map[string]*jsonSchema) *jsonSchema {
	switch {
	case t.Kind() == reflect.Pointer:
		return s.describe(t.Elem(), known)
	case t == reflect.TypeFor[element.Numbers]():
		return &jsonSchema{
			AnyOf: []*jsonSchema{
				s.describe(reflect.TypeFor[[]element.Value](), known),
				s.describe(reflect.TypeFor[element.Span](), known),
			},
		}
	case isOrderedObject(t):
		return &jsonSchema{Type: "object", Others: s.describe(t.Elem().Field(1).Type, known)}
	case t.Kind() == reflect.Map:
		return &jsonSchema{Type: "object", Others: s.describe(t.Elem(), known)}
	case t.Kind() == reflect.Slice:
		return &jsonSchema{Type: "array", Items: s.describe(t.Elem(), known)}
	case t.Kind() != reflect.Struct && t != reflect.TypeFor[element.Value]():
		return &jsonSchema{
			Type: map[reflect.Kind]string{
				reflect.String:  "string",
				reflect.Bool:    "boolean",
				reflect.Int:     "integer",
				reflect.Float64: "number",
			}[t.Kind()],
		}
	case known[t.Name()] == nil:
		own := &jsonSchema{
			Type:       "object",
			Properties: map[string]*jsonSchema{},
			Others:     &jsonSchema{Not: &jsonSchema{}},
		}
		known[t.Name()] = own
		for _, f := range s.fieldsOf(t) {
			own.Properties[f.name] = s.describe(f.of, known)
			if len(f.kinds) > 0 {
				own.Properties[f.name].Description = "For " + strings.Join(f.kinds, ", ") + "."
			}
			if f.required {
				own.Required = append(own.Required, f.name)
			}
		}
	}
	return &jsonSchema{Ref: "#/$defs/" + t.Name()}
}
