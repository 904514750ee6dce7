package app

import (
	"cmp"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"ramify/app/internal/manual"
	"ramify/app/internal/study"
)

// helpPage names the page of the manual for what is selected.
func (w *window) helpPage() string {
	if w.Doc == nil {
		return "tutorial"
	}
	m := w.Project().Model(w.Place.Model)
	page := manual.Contents
	if m != nil {
		page = cmp.Or(study.KindOf(m).Page, page)
	}
	if len(w.Canvas.Selection()) > 0 {
		return page
	}
	switch a := w.Project().Analysis(w.Place.Analysis); w.Place.Subject {
	case "parameter", "scenario":
		return "numbers"
	case "project":
		return "review"
	case "analysis":
		if a != nil {
			return manual.PageOf(a.Kind, cmp.Or(study.KindNamed(a.Kind).Page, page))
		}
	}
	return page
}

// openManual writes the manual into the user's cache, and has the browser show one of its pages.
func (w *window) openManual(page string) {
	cache, err := os.UserCacheDir()
	folder := filepath.Join(cache, "ramify", "manual")
	if err == nil {
		err = manual.Write(folder)
	}
	if err == nil {
		path := "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(folder, page+".html")), "/")
		err = w.App.OpenURL(&url.URL{Scheme: "file", Path: path})
	}
	if err != nil {
		w.Dialogs.ShowError("The manual in "+folder+" cannot be opened", err)
	}
}
