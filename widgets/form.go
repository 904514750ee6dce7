package widgets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/internal/surface"
)

// Row is one line of a form: a label, inputs side by side, and what is wrong
// with them. A row with neither label nor key takes the whole width.
type Row struct {
	// Key tells rows with the same label apart.
	Key, Label string
	Inputs     []Input
	Problem    string
	// Warning shows the problem as a lesser one.
	Warning bool
}

// Line returns a row of inputs under a label.
func Line(label string, inputs ...Input) Row { return Row{Label: label, Inputs: inputs} }

// Form shows rows that are described afresh after every change. It keeps the
// widgets of those that stay, so that typing is never disturbed.
type Form struct {
	widget.BaseWidget
	// OnSettled is called when an input is done with, which ends an undo step.
	OnSettled func()
	// OnTyping is called before the first change to a field, and OnRevert to take back all that it has applied since.
	OnTyping, OnRevert func()
	// OnDropped says why a field that was left has gone back to its value.
	OnDropped func(error)
	// OnEnter and OnEscape, if they are set, are called after those keys in a field, as a dialog needs.
	OnEnter, OnEscape func()

	subject string
	rows    map[string]*formRow
	column  *fyne.Container
	scroll  *container.Scroll
}

// NewForm returns an empty form.
func NewForm() *Form {
	f := &Form{
		column:    container.NewVBox(),
		OnSettled: func() {},
		OnTyping:  func() {},
		OnRevert:  func() {},
		OnDropped: func(error) {},
	}
	f.scroll = container.NewVScroll(container.New(layout.NewCustomPaddedLayout(3, 3, 3, 8), f.column))
	f.ExtendBaseWidget(f)
	return f
}

// CreateRenderer implements fyne.Widget.
func (f *Form) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(f.scroll) }

// SetRows replaces the rows. Text that was typed and refused is kept for as long
// as the subject stays the same.
func (f *Form) SetRows(subject string, rows []Row) {
	fresh := subject != f.subject
	views := make(map[string]*formRow, len(rows))
	var objects []fyne.CanvasObject
	for i, row := range rows {
		key := row.Key + "\n" + row.Label
		if key == "\n" || views[key] != nil {
			key += fmt.Sprint(i)
		}
		view := f.rows[key]
		if view == nil {
			view = newFormRow(f)
		}
		view.show(row, fresh)
		views[key] = view
		objects = append(objects, view.box)
	}
	for key, old := range f.rows {
		if views[key] == nil {
			old.drop(0)
		}
	}
	f.subject = subject
	f.rows = views
	if !slices.Equal(objects, f.column.Objects) {
		f.column.Objects = objects
		f.column.Refresh()
	}
	f.relayout()
	if fresh {
		f.scroll.ScrollToTop()
	}
}

// Forgive forgets why choices and buttons were refused, once the cause may have gone.
func (f *Form) Forgive() {
	for _, row := range f.rows {
		for _, input := range row.inputs {
			if !input.typed && !input.applying {
				input.refusal = nil
			}
		}
	}
}

// relayout runs twice, as wrapped text knows its height only once it has its width.
func (f *Form) relayout() {
	for range 2 {
		f.column.Layout.Layout(f.column.Objects, f.column.Size())
	}
	f.scroll.Content.Resize(f.scroll.Content.MinSize().Max(f.scroll.Size()))
	f.scroll.Base.Refresh()
}

// Begin gives the keyboard to the field of the row with the given label, if there is one.
func (f *Form) Begin(label string) bool {
	if row := f.rows["\n"+label]; row != nil && len(row.inputs) > 0 {
		if field, ok := row.inputs[0].object.(*Field); ok {
			field.Begin()
			below := row.box.Position().Y + row.box.Size().Height + 6 - f.scroll.Size().Height
			if below > f.scroll.Offset.Y {
				f.scroll.ScrollToOffset(fyne.NewPos(0, below))
			}
			return true
		}
	}
	return false
}

// First returns the first control that takes the keyboard, or nil.
func (f *Form) First() fyne.Focusable {
	for _, row := range f.column.Objects {
		for _, o := range row.(*fyne.Container).Objects {
			if control, ok := o.(fyne.Focusable); ok {
				return control
			}
		}
	}
	return nil
}

// blur ends the typing in any field, so that an action sees what was typed.
func (f *Form) blur() {
	if c := fyne.CurrentApp().Driver().CanvasForObject(f); c != nil {
		if _, typing := c.Focused().(*Field); typing {
			c.Unfocus()
		}
	}
}

// A label stands in a column of its own, or above its inputs if it is too long for that.
const (
	labelWidth   = 88
	longestLabel = 2.5*labelWidth - 8
)

type formRow struct {
	form           *Form
	row            Row
	box            *fyne.Container
	label, problem *widget.Label
	inputs         []*inputView
}

func newFormRow(f *Form) *formRow {
	r := &formRow{form: f, label: widget.NewLabel(""), problem: Note("")}
	r.box = container.New(r)
	return r
}

// Note returns a label of small text that wraps.
func Note(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord, SizeName: theme.SizeNameCaptionText}
}

// SetText changes a label, and leaves it alone if it reads so already.
func SetText(l *widget.Label, text string, importance widget.Importance) {
	if l.Text != text || l.Importance != importance {
		l.Importance = importance
		l.SetText(text)
	}
}

func (r *formRow) show(row Row, fresh bool) {
	r.row = row
	SetText(r.label, surface.Shorten(row.Label, longestLabel, float64(theme.TextSize()), false),
		widget.MediumImportance)
	kept := 0
	for i := range row.Inputs {
		input := &row.Inputs[i]
		if input.Kind == Choice && len(input.Options) > LongestChoice {
			input.Kind = Text
			input.Options = nil
		}
		if i == kept && i < len(r.inputs) && r.inputs[i].input.Kind == input.Kind {
			kept++
		}
	}
	r.drop(kept)
	objects := []fyne.CanvasObject{r.label, r.problem}
	for i, input := range row.Inputs {
		if i >= kept {
			r.inputs = append(r.inputs, newInputView(r, input.Kind))
		}
		r.inputs[i].show(input, fresh)
		objects = append(objects, r.inputs[i].object)
	}
	r.box.Objects = objects
	r.showProblem()
}

// drop removes all but the first inputs. One of them may still hold the
// keyboard, and must not edit an element that is gone.
func (r *formRow) drop(kept int) {
	for _, v := range r.inputs[kept:] {
		v.input.Type = nil
		v.input.Finish = nil
	}
	r.inputs = r.inputs[:kept]
}

func (r *formRow) showProblem() {
	text, importance := r.row.Problem, widget.DangerImportance
	if r.row.Warning {
		importance = widget.WarningImportance
	}
	for _, input := range r.inputs {
		if input.refusal != nil {
			text = "Not applied: " + input.refusal.Error()
			importance = widget.DangerImportance
		}
	}
	r.problem.Hidden = text == ""
	SetText(r.problem, text, importance)
	r.Layout(nil, r.box.Size())
}

func (r *formRow) lineHeight() (height float32) {
	for _, input := range r.inputs {
		height = max(height, input.object.MinSize().Height)
	}
	return height
}

// top is the room above the inputs, for a long label.
func (r *formRow) top() float32 {
	if surface.Width(r.label.Text, float64(theme.TextSize()), false) <= labelWidth-8 {
		return 0
	}
	return r.label.MinSize().Height - theme.Padding()
}

// MinSize implements fyne.Layout.
func (r *formRow) MinSize([]fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(2.5*labelWidth, r.top()+r.lineHeight())
	if r.row.Label == "" {
		size.Width = labelWidth
	}
	if !r.problem.Hidden {
		size.Height += r.problem.MinSize().Height - 2*theme.Padding()
	}
	return size
}

// Layout implements fyne.Layout. Buttons and check boxes take what they need,
// and the other inputs share the rest.
func (r *formRow) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	var x, shares float32
	if r.row.Label != "" || r.row.Key != "" {
		x = labelWidth
	}
	gap := theme.Padding()
	rest := cmp.Or(size.Width, 3*labelWidth) - x + gap
	for _, input := range r.inputs {
		rest -= gap
		if input.rigid() {
			rest -= input.object.MinSize().Width
		} else {
			shares++
		}
	}
	top := r.top()
	Place(r.label, 0, 0, max(x, r.label.MinSize().Width), r.label.MinSize().Height)
	for _, input := range r.inputs {
		width := input.object.MinSize().Width
		if !input.rigid() {
			width = rest / shares
		}
		Place(input.object, x, top, width, r.lineHeight())
		x += width + gap
	}
	Place(r.problem, 0, top+r.lineHeight()-gap, x-gap, r.problem.MinSize().Height)
}

// FirstLines cuts a long message short, and says how much is left out.
func FirstLines(text string, n int) string {
	if lines := strings.Split(text, "\n"); len(lines) > n+1 {
		return fmt.Sprintf("%s\nAnd %d more lines, which \"ramify check\" lists.", strings.Join(lines[:n], "\n"),
			len(lines)-n)
	}
	return text
}
