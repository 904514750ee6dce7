package app

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// user drives the window with the mouse and the keyboard. The test's goroutine
// stands for the window's thread, so the race detector sees the solvers as they run.
type user struct {
	testing.TB
	*window
	posted chan func()
}

func newUser(t testing.TB, source string) *user {
	u := &user{TB: t, posted: make(chan func(), 1000)}
	u.window = newWindow(test.NewTempApp(t), func(f func()) { u.posted <- f }, t.TempDir())
	t.Cleanup(u.files.Drafts.Close)
	u.patience = time.Hour // so that no test depends on the speed of the machine
	u.adopt(nil)
	if source != "" {
		if err := u.files.Open(source); err != nil {
			t.Fatal(err)
		}
	}
	u.wait()
	return u
}

// wait lets the solvers finish.
func (u *user) wait() {
	for u.Doc != nil &&
		(u.Live.Busy() || u.Dialogs.Work.Busy() || u.results.Comparison.Solver.Busy() ||
			u.stage != nil && u.stage.Solver.Busy()) {
		select {
		case f := <-u.posted:
			f()
		case <-time.After(2 * time.Minute):
			u.Fatal("the solvers do not finish")
		}
	}
}

// within lists what is visible in root, in reading order of its parts.
func within(root fyne.CanvasObject) (all []fyne.CanvasObject) {
	if root == nil || !root.Visible() {
		return nil
	}
	var parts []fyne.CanvasObject
	switch o := root.(type) {
	case *fyne.Container:
		parts = o.Objects
	case fyne.Widget:
		parts = test.WidgetRenderer(o).Objects()
	}
	all = append(all, root)
	for _, part := range parts {
		all = append(all, within(part)...)
	}
	return all
}

// inReach lists what can be clicked: a dialog or a menu if one is open.
func (u *user) inReach() []fyne.CanvasObject {
	return within(cmp.Or(u.Frame.Canvas().Overlays().Top(), u.Frame.Content()))
}

func textOf(o fyne.CanvasObject) string {
	switch o := o.(type) {
	case *widget.Label:
		return o.Text
	case *widget.Button:
		return o.Text
	case *dialogs.ChoiceButton:
		return o.Text
	case *widgets.Item:
		return o.Title
	}
	return ""
}

func (u *user) sees(text string) {
	u.Helper()
	var all []string
	for _, o := range u.inReach() {
		all = append(all, textOf(o))
	}
	if seen := strings.Join(slices.Compact(all), "|"); !strings.Contains(seen, text) {
		u.Errorf("%q is not shown among %s", text, seen)
	}
}

// tap clicks the first button or item with the given text.
func (u *user) tap(text string) { u.Helper(); u.tapAmong(u.inReach(), text) }

func (u *user) tapAmong(objects []fyne.CanvasObject, text string) {
	u.Helper()
	for _, o := range objects {
		if target, ok := o.(fyne.Tappable); ok && textOf(o) == text {
			test.Tap(target)
			u.wait()
			return
		}
	}
	u.Fatalf("there is nothing to tap called %q", text)
}

// row lists what follows a label of the inspector.
func (u *user) row(label string) []fyne.CanvasObject {
	u.Helper()
	all := within(u.Form)
	i := slices.IndexFunc(all, func(o fyne.CanvasObject) bool { return strings.TrimSpace(textOf(o)) == label })
	if i < 0 {
		u.Fatalf("the inspector has no row %q", label)
	}
	return all[i:]
}

func first[T fyne.CanvasObject](objects []fyne.CanvasObject) (found T) {
	for _, o := range objects {
		if found, ok := o.(T); ok {
			return found
		}
	}
	return found
}

// fill replaces the text in a row of the inspector.
func (u *user) fill(label, text string) {
	u.Helper()
	first[*widgets.Field](u.row(label)).Begin()
	u.write(text)
}

// write types into whatever has the keyboard. A line break is Enter.
func (u *user) write(text string) {
	for _, r := range text {
		if r == '\n' {
			u.key(fyne.KeyReturn)
		} else {
			u.Frame.Canvas().Focused().TypedRune(r)
		}
	}
	u.wait()
}

func (u *user) key(name fyne.KeyName) {
	u.Frame.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: name})
	u.wait()
}

func (u *user) choose(label, option string) {
	u.Helper()
	choice := first[*widget.Select](u.row(label))
	if !slices.Contains(choice.Options, option) {
		u.Fatalf("%s offers %v, not %q", label, choice.Options, option)
	}
	choice.SetSelected(option)
	u.wait()
}

// menu runs the item of the menu bar whose label starts with the given text.
func (u *user) menu(label string) {
	u.Helper()
	for _, menu := range u.Frame.MainMenu().Items {
		for _, item := range menu.Items {
			if strings.HasPrefix(item.Label, label) && !item.Disabled {
				item.Action()
				u.wait()
				return
			}
		}
	}
	u.Fatalf("no menu offers %q", label)
}

// pickFromMenu clicks an item of the open context menu.
func (u *user) pickFromMenu(label string) {
	u.Helper()
	var item fyne.Tappable
	for _, o := range u.inReach() {
		if tappable, ok := o.(fyne.Tappable); ok {
			item = tappable
		}
		if text, ok := o.(*canvas.Text); ok && text.Text == label {
			test.Tap(item)
			u.wait()
			return
		}
	}
	u.Fatalf("the menu does not offer %q", label)
}

func (u *user) showTab(name string) {
	u.Helper()
	tabs := u.results.Tabs
	tabs.SelectIndex(slices.IndexFunc(tabs.Items, func(item *container.TabItem) bool {
		return strings.HasPrefix(item.Text, name)
	}))
	if !strings.HasPrefix(tabs.Selected().Text, name) {
		u.Fatalf("there is no tab %q among %v", name, u.results.Names)
	}
}

func (u *user) node(id string) *diagram.Node {
	u.Helper()
	n := u.Canvas.Scene().Node(diagram.Key{ID: id})
	if n == nil {
		u.Fatalf("%s is not drawn", id)
	}
	return n
}

// on returns the middle of a node's box or circle.
func (u *user) on(id string) diagram.Point {
	u.Helper()
	return u.node(id).At.Add(diagram.Grip(u.View().Kind))
}

func (u *user) pointing(at diagram.Point) fyne.PointEvent {
	p := u.Canvas.View().ToCanvas(at)
	return fyne.PointEvent{Position: fyne.NewPos(float32(p.X), float32(p.Y))}
}

func (u *user) press(at diagram.Point, modifiers ...fyne.KeyModifier) *desktop.MouseEvent {
	e := &desktop.MouseEvent{
		PointEvent: u.pointing(at),
		Button:     desktop.MouseButtonPrimary,
		Modifier:   cmp.Or(append(modifiers, 0)...),
	}
	u.Canvas.MouseMoved(e)
	u.Canvas.MouseDown(e)
	return e
}

func (u *user) click(at diagram.Point, modifiers ...fyne.KeyModifier) {
	u.Canvas.MouseUp(u.press(at, modifiers...))
	u.wait()
}

func (u *user) doubleClick(at diagram.Point) {
	u.Canvas.MouseUp(u.press(at))
	u.click(at)
}

func (u *user) rightClick(at diagram.Point, item string) {
	u.Helper()
	e := u.pointing(at)
	u.Canvas.TappedSecondary(&e)
	u.pickFromMenu(item)
}

func (u *user) drag(from, to diagram.Point) {
	e := u.press(from)
	for _, share := range []float64{0.3, 0.6, 1} {
		u.Canvas.Dragged(&fyne.DragEvent{PointEvent: u.pointing(from.Add(to.Sub(from).Scale(share)))})
	}
	u.Canvas.MouseUp(e)
	u.Canvas.DragEnd()
	u.wait()
}

// connect drags from a node's first handle onto another node.
func (u *user) connect(from, to string) { u.Helper(); u.drag(u.node(from).Ports()[0].At, u.on(to)) }

func (u *user) model() *projects.Model { return u.Canvas.Model() }

func (u *user) file() string {
	data, err := u.Project().Encode()
	if err != nil {
		u.Fatal(err)
	}
	return string(data)
}

// holds fails unless the project, as it would be saved, has the text.
func (u *user) holds(text string) {
	u.Helper()
	if !strings.Contains(u.file(), text) {
		u.Errorf("%s is not in\n%s", text, u.file())
	}
}
