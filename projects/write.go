package projects

import (
	"bytes"

	"ramify/internal/element"
)

// Encode writes the project in a stable order, one element to a line, so that
// a difference between two files is a difference between two projects.
func (p *Project) Encode() ([]byte, error) {
	compact, err := element.Marshal(p)
	if err != nil {
		return nil, err
	}
	return reflow(compact), nil
}

// bracket is an open object or list. An open one has its members on lines of
// their own.
type bracket struct {
	key  string
	open bool
}

// reflow spreads compact JSON over lines: the project, each model and the
// layout are opened out, and so are their lists; all below stays on one line.
func reflow(compact []byte) []byte {
	var out bytes.Buffer
	var stack []bracket
	var lastString []byte
	newline := func() {
		out.WriteByte('\n')
		out.Write(bytes.Repeat([]byte("  "), len(stack)))
	}
	for i := 0; i < len(compact); i++ {
		switch c := compact[i]; c {
		case '"':
			start := i
			for i++; compact[i] != '"'; i++ {
				if compact[i] == '\\' {
					i++
				}
			}
			lastString = compact[start+1 : i]
			out.Write(compact[start : i+1])
		case '{', '[':
			depth := len(stack)
			open := depth < 2 || depth < 4 && stack[1].key == "models" || depth == 2 && stack[1].key == "layout"
			stack = append(stack, bracket{string(lastString), open})
			out.WriteByte(c)
			if open {
				newline()
			}
		case '}', ']':
			open := stack[len(stack)-1].open
			stack = stack[:len(stack)-1]
			if open {
				newline()
			}
			out.WriteByte(c)
		case ',':
			out.WriteByte(c)
			if stack[len(stack)-1].open {
				newline()
			} else {
				out.WriteByte(' ')
			}
		case ':':
			out.WriteString(": ")
		default:
			out.WriteByte(c)
		}
	}
	out.WriteByte('\n')
	return out.Bytes()
}
