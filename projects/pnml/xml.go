// Package pnml reads and writes place/transition nets in PNML (ISO/IEC 15909-2),
// with the extensions of PIPE, TAPAAL, Storm and ProM.
package pnml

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

const mostNested = 100

// element is a part of an XML document, without namespaces.
type element struct {
	name       string
	attributes map[string]string
	text       string
	children   []*element
	line       int
	// used is set once it has been carried over or is known to mean nothing.
	used bool
}

var absent = &element{}

// child returns the first child with the given name, and marks it used.
func (e *element) child(name string) *element {
	for _, c := range e.children {
		if c.name == name {
			c.used = true
			return c
		}
	}
	return absent
}

// label returns the text of a child, in any of the ways that tools write it.
func (e *element) label(name string) string {
	c := e.child(name)
	for _, text := range []string{c.child("text").text, c.child("value").text, c.attributes["value"], c.text} {
		if text = strings.TrimSpace(text); text != "" {
			return text
		}
	}
	return ""
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

func toUTF8(data []byte) []byte {
	if match := declaredEncoding.FindSubmatch(data); match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		if encoding, err := htmlindex.Get(string(match[1])); err == nil {
			data, _ = encoding.NewDecoder().Bytes(data) // It replaces what it cannot read.
		}
	}
	return bytes.TrimSpace(projects.ToUTF8(data))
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
		} else if err != nil {
			return "?"
		}
	}
}

func parse(data []byte) (*element, error) {
	document, decoder := &element{}, newDecoder(data)
	stack, texts := []*element{document}, [][]byte{nil}
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, fmt.Errorf("%d: this is not valid XML (%s); correct it, or save it again from its tool", syntax.Line, syntax.Msg)
		} else if err == io.EOF && len(document.children) == 1 {
			return document.children[0], nil
		} else if err != nil {
			return nil, fmt.Errorf("%d: this is not one XML document (%v); save it again from its tool", line, err)
		}
		switch top := len(stack) - 1; token := token.(type) {
		case xml.StartElement:
			e := &element{name: token.Name.Local, line: line, attributes: map[string]string{}}
			for _, attribute := range token.Attr {
				if attribute.Name.Space != "xmlns" && attribute.Name.Local != "xmlns" {
					e.attributes[attribute.Name.Local] = strings.TrimSpace(attribute.Value)
				}
			}
			if stack[top].children, stack, texts = append(stack[top].children, e), append(stack, e), append(texts, nil); top > mostNested {
				return nil, fmt.Errorf("%d: elements are nested more than %d deep; flatten the pages", line, mostNested)
			}
		case xml.EndElement:
			stack[top].text, stack, texts = string(texts[top]), stack[:top], texts[:top]
		case xml.CharData:
			texts[top] = append(texts[top], token...)
		}
	}
}
