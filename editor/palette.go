package editor

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/widgets"
)

// handTool drags the view.
const handTool = "pan"

var (
	arrowIcon = widgets.Symbol("select", "M6 2v18l4.6-4.4 2.9 6.4 2.7-1.2-2.9-6.3H19z")
	handIcon  = widgets.Symbol("pan", "M12 1l4 4h-3v6h6V8l4 4-4 4v-3h-6v6h3l-4 4-4-4h3v-6H5v3l-4-4 4-4v3h6V5H8z")
	treeIcon  = widgets.Symbol("arrange", "M9 3h6v6h-2v2h7v4h2v6h-6v-6h2v-2H6v2h2v6H2v-6h2v-4h7V9H9z")
)

// palette is the tool bar, and the tool in hand. No tool is the pointer.
type palette struct {
	canvas  *Canvas
	tool    string
	bar     *fyne.Container
	tools   *fyne.Container
	buttons map[string]*widget.Button
	more    *widget.Button
	finder  *widgets.Field
}

func newPalette(c *Canvas) *palette {
	p := &palette{canvas: c, tools: container.NewHBox(), finder: widgets.NewField("Find")}
	p.more = widgets.MenuButton("More", theme.MenuDropDownIcon(), func() (items []*fyne.MenuItem) {
		for _, tool := range c.rules.Tools() {
			if tool.Rare {
				items = append(items, fyne.NewMenuItemWithIcon(tool.Title, tool.Icon, func() { p.press(tool.Name) }))
			}
		}
		return items
	})
	p.finder.OnSubmitted = p.findNext
	p.finder.OnEscape = func() {
		p.finder.SetText("")
		widgets.Focus(c)
	}
	right := container.NewHBox(
		widgets.FlatButton("Arrange", treeIcon, c.Arrange), widgets.FlatButton("Fit", theme.ZoomFitIcon(), c.Fit),
		container.NewCenter(container.NewGridWrap(fyne.NewSize(110, p.finder.MinSize().Height), p.finder)))
	p.bar = container.NewPadded(container.NewBorder(nil, nil, nil, right, container.NewHScroll(p.tools)))
	return p
}

func (p *palette) armed() bool { return p.tool != "" && p.tool != handTool }

// fill makes the buttons for the canvas's rules.
func (p *palette) fill() {
	p.buttons = map[string]*widget.Button{}
	p.tools.Objects = nil
	if p.canvas.rules != nil {
		tools := append([]Tool{
			{Title: "Select", Icon: arrowIcon},
			{Name: handTool, Title: "Pan", Icon: handIcon},
		}, p.canvas.rules.Tools()...)
		for _, tool := range tools {
			if !tool.Rare {
				p.buttons[tool.Name] = widgets.FlatButton(tool.Title, tool.Icon, func() { p.press(tool.Name) })
				p.tools.Objects = append(p.tools.Objects, p.buttons[tool.Name])
			}
		}
		if len(p.buttons) < len(tools) {
			p.tools.Objects = append(p.tools.Objects, p.more)
		}
	}
	p.take("")
	p.tools.Refresh()
}

func (p *palette) press(tool string) {
	if p.canvas.fire != nil {
		p.canvas.Host.Complain(errors.New("the token game is on; end it, under the diagram, to draw"))
		return
	}
	widgets.Focus(p.canvas)
	if tool == p.tool {
		tool = ""
	}
	p.choose(tool)
}

// choose takes a tool in hand, or uses it at once if it acts on the selection.
func (p *palette) choose(name string) {
	c := p.canvas
	actsNow := func(tool Tool) bool { return tool.Name == name && tool.OnSelection }
	if len(c.selected) > 0 && slices.ContainsFunc(c.rules.Tools(), actsNow) {
		c.builder.apply(name, c.selected, c.pointer.at)
		name = ""
	}
	p.take(name)
}

func (p *palette) take(tool string) {
	p.tool = tool
	for name, button := range p.buttons {
		widgets.Latch(button, name == tool)
	}
	widgets.Latch(p.more, p.buttons[tool] == nil)
	p.canvas.caption.update()
}

// Find gives the keyboard to the search field.
func (c *Canvas) Find() { c.palette.finder.Begin() }

// findNext goes to the match after the one that is selected.
func (p *palette) findNext(text string) {
	c := p.canvas
	if c.rules == nil || strings.TrimSpace(text) == "" {
		return
	}
	matches := c.Model().Search(text)
	if len(matches) == 0 {
		c.Host.Complain(fmt.Errorf("no name or label in this model holds %q", text))
		return
	}
	next := 0
	if len(c.selected) == 1 {
		next = (slices.Index(matches, c.selected[0].ID) + 1) % len(matches)
	}
	c.GoTo(matches[next])
}
