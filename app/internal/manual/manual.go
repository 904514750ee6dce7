// Package manual writes the manual as pages for a browser, and finds the page for a topic. It does not use Fyne.
package manual

import (
	"bytes"
	"fmt"
	"html"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"

	"ramify/docs"
)

// Contents is the page that lists the others.
const Contents = "contents"

const frame = `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark"><title>%s · Ramify</title><style>
body{font:16px/1.55 system-ui,sans-serif;max-width:56em;margin:2em auto;padding:0 1.2em}
img{max-width:100%%}table{border-collapse:collapse}pre{background:#8882;padding:.7em;overflow-x:auto}
th,td{text-align:left;vertical-align:top;padding:.25em .8em;border-bottom:1px solid #8885}
</style></head><body><nav><a href="contents.html">Contents</a> · <a href="glossary.html">Glossary</a></nav>
%s</body></html>
`

// linkToPage matches a link to another page of the manual, up to its anchor.
var linkToPage = regexp.MustCompile(`href="([\w-]+)\.md`)

// Write puts every page and picture into a folder.
func Write(folder string) error {
	markdown := goldmark.New(goldmark.WithExtensions(extension.Table),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	return fs.WalkDir(docs.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.MkdirAll(filepath.Join(folder, name), 0o755)
		}
		data, err := docs.Files.ReadFile(name)
		if err == nil && path.Ext(name) == ".md" {
			name = strings.TrimSuffix(name, ".md") + ".html"
			data, err = render(markdown, data)
		}
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(folder, name), data, 0o644)
	})
}

func render(markdown goldmark.Markdown, source []byte) ([]byte, error) {
	var body bytes.Buffer
	if err := markdown.Convert(source, &body); err != nil {
		return nil, err
	}
	title, _, _ := strings.Cut(strings.TrimPrefix(string(source), "# "), "\n")
	linked := linkToPage.ReplaceAll(body.Bytes(), []byte(`href="$1.html`))
	return fmt.Appendf(nil, frame, html.EscapeString(title), linked), nil
}

// PageOf returns the page that has a heading for a kind of analysis, and otherwise the usual one.
func PageOf(analysisKind, usual string) string {
	heading := regexp.MustCompile("(?m)^#+ .*`" + regexp.QuoteMeta(analysisKind) + "`")
	names, _ := fs.Glob(docs.Files, "*.md") // The pattern is sound.
	for _, name := range append([]string{usual + ".md"}, names...) {
		if data, _ := docs.Files.ReadFile(name); heading.Match(data) {
			return strings.TrimSuffix(name, ".md")
		}
	}
	return usual
}
