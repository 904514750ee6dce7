package widgets

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/internal/atomicfile"
)

// Picker asks for the path of a file, and never touches the file. Fyne's own
// dialog empties it on choosing, which would defeat an atomic save.
type Picker struct {
	Title, Folder string
	// Name is proposed for a file to write. Without it a file is to be read.
	Name string
	// Endings are those of the files listed, the default first.
	Endings []string
	// OnChosen may refuse the path with an error, and the picker then stays open.
	OnChosen func(path string) error
	// OnSeveral, if it is set, offers to read several files together.
	OnSeveral func(paths []string) error

	window  fyne.Window
	dialog  *dialog.CustomDialog
	entries []pickerEntry
	list    *widget.List
	place   *widget.Label
	problem *widget.Label
	name    *Field
	accept  *widget.Button
	// doomed is the file that the user has been warned would be replaced.
	doomed string
	// gathered are the files to read with the next one chosen.
	gathered []string
}

type pickerEntry struct {
	name   string
	folder bool
}

// Show opens the picker over a window.
func (p *Picker) Show(window fyne.Window) {
	p.window = window
	p.problem = Note(" ")
	p.place = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	p.list = widget.NewList(func() int { return len(p.entries) },
		func() fyne.CanvasObject { return NewItem(nil, "", "", nil) }, p.updateEntry)
	p.name = NewField("a name or a whole path")
	p.name.SetText(p.Name)
	p.accept = &widget.Button{Text: p.verb(), Importance: widget.HighImportance, OnTapped: p.choose}
	p.name.OnSubmitted = func(string) { p.choose() }
	p.name.OnChanged = func(string) {
		p.doomed = ""
		p.accept.SetText(p.verb())
		p.showGathered()
	}
	home, _ := os.UserHomeDir()
	top := container.NewBorder(nil, nil, container.NewHBox(
		FlatButton("Up", theme.MoveUpIcon(), func() { p.enter(filepath.Dir(p.Folder)) }),
		FlatButton("Home", theme.HomeIcon(), func() { p.enter(home) })), nil, p.place)
	var formats fyne.CanvasObject
	if p.Name != "" && len(p.Endings) > 1 {
		choice := widget.NewSelect(p.Endings, func(ending string) {
			p.name.SetText(strings.TrimSuffix(p.name.Text, filepath.Ext(p.name.Text)) + ending)
		})
		choice.Selected = p.Endings[0]
		choice.PlaceHolder = "type"
		formats = choice
	}
	bottom := container.NewVBox(container.NewBorder(nil, nil, widget.NewLabel("Name"), formats, p.name), p.problem)
	p.dialog = dialog.NewCustomWithoutButtons(p.Title, container.NewBorder(top, bottom, nil, nil, p.list), window)
	buttons := []fyne.CanvasObject{widget.NewButton("Cancel", p.dialog.Hide), p.accept}
	if p.OnSeveral != nil {
		buttons = slices.Insert(buttons, 1, fyne.CanvasObject(widget.NewButton("Add another file", p.gather)))
	}
	p.dialog.SetButtons(buttons)
	p.name.OnEscape = p.dialog.Hide
	p.dialog.Resize(fyne.NewSize(620, 460))
	working, _ := os.Getwd()
	if info, err := os.Stat(p.Folder); err != nil || !info.IsDir() {
		p.Folder = cmp.Or(working, home)
	}
	p.enter(p.Folder)
	p.dialog.Show()
	window.Canvas().Focus(p.name)
	p.name.TypedShortcut(&fyne.ShortcutSelectAll{})
}

func (p *Picker) verb() string {
	if p.Name == "" {
		return "Open"
	}
	return "Save"
}

func (p *Picker) updateEntry(i widget.ListItemID, o fyne.CanvasObject) {
	entry := p.entries[i]
	item := o.(*Item)
	item.Title = entry.name
	item.Icon = theme.DocumentIcon()
	if entry.folder {
		item.Icon = theme.FolderIcon()
	}
	item.OnTapped = func() {
		if entry.folder {
			p.enter(filepath.Join(p.Folder, entry.name))
		} else if p.Name == "" && p.name.Text == entry.name {
			p.choose()
		} else {
			p.name.SetText(entry.name)
			p.window.Canvas().Focus(p.name)
		}
	}
	item.Refresh()
}

func (p *Picker) enter(folder string) {
	files, err := os.ReadDir(folder)
	if err != nil {
		SetText(p.problem, fmt.Sprintf("%s cannot be listed: %v.", folder, atomicfile.Cause(err)),
			widget.DangerImportance)
		return
	}
	var folders, others []pickerEntry
	for _, file := range files {
		switch name := file.Name(); {
		case strings.HasPrefix(name, "."):
		case file.IsDir() || file.Type()&os.ModeSymlink != 0 && isFolder(filepath.Join(folder, name)):
			folders = append(folders, pickerEntry{name, true})
		case slices.Contains(p.Endings, strings.ToLower(filepath.Ext(name))):
			others = append(others, pickerEntry{name, false})
		}
	}
	p.Folder = folder
	p.entries = append(folders, others...)
	p.place.SetText(folder)
	p.list.ScrollToTop()
	p.list.Refresh()
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (p *Picker) gather() {
	if path := p.path(); !isFolder(path) && !slices.Contains(p.gathered, path) {
		p.gathered = append(p.gathered, path)
		p.name.SetText("")
	}
}

func (p *Picker) showGathered() {
	text := " "
	for _, path := range p.gathered {
		text += filepath.Base(path) + " + "
	}
	SetText(p.problem, text, widget.MediumImportance)
}

func (p *Picker) path() string {
	path := strings.TrimSpace(p.name.Text)
	if rest, found := strings.CutPrefix(path, "~/"); found {
		home, _ := os.UserHomeDir()
		path = filepath.Join(home, rest)
	} else if !filepath.IsAbs(path) {
		path = filepath.Join(p.Folder, path)
	}
	return path
}

func (p *Picker) choose() {
	path := p.path()
	act := p.OnChosen
	if p.gathered != nil {
		act = func(last string) error { return p.OnSeveral(append(slices.Clone(p.gathered), last)) }
	}
	if isFolder(path) {
		p.name.SetText(p.Name)
		p.enter(path)
		return
	}
	if p.Name != "" {
		if !slices.Contains(p.Endings, strings.ToLower(filepath.Ext(path))) {
			path += p.Endings[0]
		}
		if _, err := os.Stat(path); err == nil && p.doomed != path {
			p.doomed = path
			p.accept.SetText("Replace")
			SetText(p.problem, filepath.Base(path)+" exists already. Replace it, or type another name.",
				widget.WarningImportance)
			return
		}
	}
	// Hidden first, as what follows may open a dialog of its own.
	p.dialog.Hide()
	if err := act(path); err != nil {
		SetText(p.problem, FirstLines(err.Error(), 8), widget.DangerImportance)
		p.dialog.Show()
		p.window.Canvas().Focus(p.name)
	}
}
