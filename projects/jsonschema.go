package projects

import (
	stdjson "encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"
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

// JSONSchema describes the project file, from the same types that read it.
func JSONSchema() ([]byte, error) {
	s := &schema{fields: map[reflect.Type][]schemaField{}}
	known := map[string]*jsonSchema{
		"Value": {Description: "A number or an expression.", AnyOf: []*jsonSchema{{Type: "number"}, {Type: "string"}}},
	}
	root := s.describe(reflect.TypeFor[Project](), known)
	known["Project"].Properties["format"].Enum = []string{"ramify"}
	known["Project"].Properties["version"].Maximum = formatVersion
	known["Model"].Properties["kind"].Enum, known["Analysis"].Properties["kind"].Enum = modelKinds,
		slices.Sorted(maps.Keys(subjects))
	known["Gate"].Properties["type"].Enum, known["CommonCause"].Properties["type"].Enum = GateTypes(), CauseTypes()
	root.Dialect = "https://json-schema.org/draft/2020-12/schema"
	root.Title = "Ramify project"
	root.Definitions = known
	data, err := stdjson.MarshalIndent(root, "", " ")
	return append(data, '\n'), err
}

func (s *schema) describe(t reflect.Type, known map[string]*jsonSchema) *jsonSchema {
	switch {
	case t.Kind() == reflect.Pointer:
		return s.describe(t.Elem(), known)
	case t == reflect.TypeFor[Numbers]():
		return &jsonSchema{
			AnyOf: []*jsonSchema{
				s.describe(reflect.TypeFor[[]Value](), known),
				s.describe(reflect.TypeFor[Span](), known),
			},
		}
	case t == reflect.TypeFor[Named[Value]](), t == reflect.TypeFor[Named[Numbers]]():
		return &jsonSchema{Type: "object", Others: s.describe(t.Elem().Field(1).Type, known)}
	case t.Kind() == reflect.Map:
		return &jsonSchema{Type: "object", Others: s.describe(t.Elem(), known)}
	case t.Kind() == reflect.Slice:
		return &jsonSchema{Type: "array", Items: s.describe(t.Elem(), known)}
	case t.Kind() != reflect.Struct && t != reflect.TypeFor[Value]():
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
