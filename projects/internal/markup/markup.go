// Package markup reads XML, as tools and editors save it, into a tree of elements.
// It knows no entity but XML's own, and so never fetches one.
package markup

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"ramify/projects"
)

const maxNested, maxElements = 100, 500_000

// Element is a part of an XML document, without namespaces.
type Element struct {
	Name       string
	Attributes map[string]string
	Text       string
	Children   []*Element
	Line       int
	// Used is set once it has been carried over or is known to mean nothing.
	Used bool
}

// Absent stands for an element that is not there.
var Absent = &Element{}

// Child returns the first child with the given name, and marks it used.
func (e *Element) Child(name string) *Element {
	for _, c := range e.Children {
		if c.Name == name {
			c.Used = true
			return c
		}
	}
	return Absent
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

func toUTF8(data []byte) []byte {
	match := declaredEncoding.FindSubmatch(data)
	if match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		if encoding, err := htmlindex.Get(string(match[1])); err == nil {
			data, _ = encoding.NewDecoder().Bytes(data) // It replaces what it cannot read.
		}
	}
	return projects.ToUTF8(data)
}

func newDecoder(data []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(toUTF8(data)))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// Root returns the name of a document's outermost element, or "" if it is not XML.
func Root(data []byte) string {
	if !bytes.HasPrefix(bytes.TrimSpace(projects.ToUTF8(data[:min(len(data), 1024)])), []byte("<")) {
		return ""
	}
	for decoder := newDecoder(data); ; {
		token, err := decoder.Token()
		if start, ok := token.(xml.StartElement); ok {
			return start.Name.Local
		}
		if err != nil {
			return "?"
		}
	}
}

// Parse returns the outermost element. Its errors begin with a line number.
func Parse(data []byte) (*Element, error) {
	document := &Element{}
	decoder := newDecoder(data)
	stack := []*Element{document}
	texts := [][]byte{nil}
	for count := 0; ; {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, fmt.Errorf("%d: this is not valid XML (%s); correct it, or save it again from its tool",
				syntax.Line, syntax.Msg)
		}
		if err == io.EOF && len(document.Children) == 1 {
			return document.Children[0], nil
		}
		if err != nil {
			return nil, fmt.Errorf("%d: this is not one XML document (%v); save it again from its tool", line, err)
		}
		switch top := len(stack) - 1; token := token.(type) {
		case xml.StartElement:
			count += 1 + len(token.Attr)/8
			if count > maxElements {
				return nil, fmt.Errorf("%d: %w", line, projects.TooMany("XML elements", maxElements))
			}
			e := &Element{Name: token.Name.Local, Line: line}
			if len(token.Attr) > 0 {
				e.Attributes = make(map[string]string, len(token.Attr))
			}
			for _, attribute := range token.Attr {
				if attribute.Name.Space != "xmlns" && attribute.Name.Local != "xmlns" {
					e.Attributes[attribute.Name.Local] = strings.TrimSpace(attribute.Value)
				}
			}
			stack[top].Children = append(stack[top].Children, e)
			stack = append(stack, e)
			texts = append(texts, nil)
			if top > maxNested {
				return nil, fmt.Errorf("%d: elements are nested more than %d deep; nest them less deeply", line,
					maxNested)
			}
		case xml.EndElement:
			stack[top].Text = string(texts[top])
			stack = stack[:top]
			texts = texts[:top]
		case xml.CharData:
			texts[top] = append(texts[top], token...)
		}
	}
}
