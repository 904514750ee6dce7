package widgets

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/widgets/chart"
)

// InputKind is a kind of control.
type InputKind uint8

// The kinds of input.
const (
	Text InputKind = iota
	// Prose is text of several lines.
	Prose
	Choice
	// Check has the value "true" or "false", and its hint as its label.
	Check
	Button
	Heading
	// Statement and Remark are text that wraps, the second in small print.
	Statement
	Remark
	// Preview is a small plot. Its value must change whenever its chart does.
	Preview
	// Caption is a word of small print beside a field, such as its unit.
	Caption
	// Link leads elsewhere, by its Finish.
	Link
)

// LongestChoice is the most options that are listed; beyond it a choice is typed.
const LongestChoice = 80

// Input describes one control of a form.
type Input struct {
	Kind InputKind
	// Hint is shown while there is no value. A choice offers it as the empty one.
	Value, Hint string
	// Help is shown below a statement while the pointer is on it.
	Help       string
	Options    []string
	Icon       fyne.Resource
	Importance widget.Importance
	Chart      *chart.Chart
	// Type is called at each keystroke. Finish is called on Enter, on leaving
	// the field, and for a choice or a tick. An error is shown under the row.
	Type, Finish func(value string) error
}

// Title returns a row that heads those after it.
func Title(text string) Row { return Row{Inputs: []Input{{Kind: Heading, Value: text}}} }

// Explain returns a row of small print.
func Explain(text string) Row { return Row{Inputs: []Input{{Kind: Remark, Value: text}}} }

// Action returns a button.
func Action(text string, icon fyne.Resource, act func() error) Input {
	return Input{Kind: Button, Value: text, Icon: icon, Finish: func(string) error { return act() }}
}

// Tick returns a check box.
func Tick(label string, on bool, set func(on bool) error) Input {
	return Input{
		Kind:   Check,
		Value:  strconv.FormatBool(on),
		Hint:   label,
		Finish: func(value string) error { return set(value == "true") },
	}
}

type inputView struct {
	row    *formRow
	input  Input
	object fyne.CanvasObject
	// refusal is why what the control shows is not in the project.
	refusal error
	// showing is set while the control is changed by the program, and applying
	// while the project is changed by the control.
	showing, applying bool
	typed             bool
}

func newInputView(row *formRow, kind InputKind) *inputView {
	v := &inputView{row: row}
	switch kind {
	case Text, Prose:
		field := NewField("")
		if kind == Prose {
			field.MultiLine = true
			field.Wrapping = fyne.TextWrapWord
		} else {
			field.OnSubmitted = func(string) {
				v.finishTyping(field)
				if row.form.OnEnter != nil {
					row.form.OnEnter()
				}
			}
		}
		field.OnChanged = func(text string) {
			if v.showing {
				return
			}
			if !v.typed {
				v.row.form.OnTyping()
			}
			v.typed = true
			v.apply(v.input.Type, text)
		}
		field.OnLeft = func() { v.leave(field) }
		field.OnEscape = func() {
			v.abandon()
			field.TypedShortcut(&fyne.ShortcutSelectAll{})
			if row.form.OnEscape != nil {
				row.form.OnEscape()
			}
		}
		v.object = field
	case Choice:
		v.object = widget.NewSelect(nil, func(option string) {
			if option == v.input.Hint && !slices.Contains(v.input.Options, option) {
				option = ""
			}
			v.act(option)
		})
	case Check:
		v.object = widget.NewCheck("", func(on bool) { v.act(strconv.FormatBool(on)) })
	case Button:
		v.object = widget.NewButton("", func() { v.act("") })
	case Heading:
		v.object = &widget.Label{TextStyle: fyne.TextStyle{Bold: true}, Truncation: fyne.TextTruncateEllipsis}
	case Preview:
		plot := NewPlot()
		plot.Least.Height = 130
		v.object = plot
	case Caption:
		v.object = &widget.Label{SizeName: theme.SizeNameCaptionText}
	case Link:
		v.object = &widget.Hyperlink{Truncation: fyne.TextTruncateEllipsis, OnTapped: func() { v.act("") }}
	case Statement:
		v.object = newStatement(row.form.relayout)
	default:
		v.object = Note("")
	}
	return v
}

func (v *inputView) rigid() bool {
	return v.input.Kind == Button || v.input.Kind == Check || v.input.Kind == Caption
}

func (v *inputView) apply(set func(string) error, value string) {
	v.refusal = nil
	if set != nil {
		v.applying = true
		v.refusal = set(value)
		if v.refusal != nil && v.typed {
			// Of "10 x", the "10" was applied on the way, and must not stay.
			v.row.form.OnRevert()
		}
		v.applying = false
	}
	v.row.showProblem()
	v.row.form.relayout()
}

func (v *inputView) act(value string) {
	if !v.showing {
		v.row.form.blur()
		v.apply(v.input.Finish, value)
		v.show(v.input, false) // A choice that changed nothing shows what still holds.
		v.row.form.OnSettled()
	}
}

func (v *inputView) finishTyping(field *Field) {
	if v.typed && v.input.Finish != nil {
		v.apply(v.input.Finish, field.Text)
	}
	v.typed = v.typed && v.refusal != nil
	if !v.typed {
		v.show(v.input, true)
	}
	v.row.form.OnSettled()
}

// leave finishes the typing. A text that is refused gives way to the value from before it.
func (v *inputView) leave(field *Field) {
	v.finishTyping(field)
	if refusal, text := v.refusal, field.Text; refusal != nil && v.typed {
		v.abandon()
		v.row.form.OnDropped(fmt.Errorf("%q was not applied, and the field has its earlier value: %w", text, refusal))
	}
}

// abandon takes back all that has been typed.
func (v *inputView) abandon() {
	if v.typed {
		v.row.form.OnRevert()
	}
	v.show(v.input, true)
	v.row.showProblem()
	v.row.form.relayout()
}

func (v *inputView) show(input Input, fresh bool) {
	v.showing = true
	defer func() { v.showing = false }()
	// A value that changed by other means, such as undo, replaces what was typed.
	if fresh || input.Value != v.input.Value && !v.applying {
		v.refusal = nil
		v.typed = false
	}
	changed := input.Value != v.input.Value
	v.input = input
	shown := v.object
	if s, isStatement := shown.(*statement); isStatement {
		s.help.SetText(input.Help)
		shown = s.text
	}
	switch o := shown.(type) {
	case *Field:
		if o.PlaceHolder != input.Hint {
			o.SetPlaceHolder(input.Hint)
		}
		if !v.typed && o.Text != input.Value {
			o.SetText(input.Value)
		}
	case *widget.Select:
		options := input.Options
		if input.Hint != "" && !slices.Contains(options, input.Hint) {
			options = append([]string{input.Hint}, options...)
		}
		selected := cmp.Or(input.Value, input.Hint)
		if o.Selected != selected || !slices.Equal(o.Options, options) {
			o.Selected = selected
			o.Options = options
			o.PlaceHolder = "choose"
			o.Refresh()
		}
	case *widget.Check:
		if on := input.Value == "true"; o.Checked != on || o.Text != input.Hint {
			o.Checked = on
			o.Text = input.Hint
			o.Refresh()
		}
	case *widget.Button:
		if o.Text != input.Value || o.Icon != input.Icon {
			o.Text = input.Value
			o.Icon = input.Icon
			o.Refresh()
		}
	case *widget.Hyperlink:
		if o.Text != input.Value {
			o.SetText(input.Value)
		}
	case *Plot:
		if changed {
			o.Chart = input.Chart
			o.Refresh()
		}
	case *widget.Label:
		SetText(o, input.Value, input.Importance)
	}
}
