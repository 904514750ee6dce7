package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestEveryLinkAndPictureOfTheManualLeadsSomewhere(t *testing.T) {
	folder := t.TempDir()
	if err := Write(folder); err != nil {
		t.Fatal(err)
	}
	pages, _ := filepath.Glob(filepath.Join(folder, "*.html"))
	contents, _ := os.ReadFile(filepath.Join(folder, Contents+".html"))
	reference := regexp.MustCompile(`(?:href|src)="([^"#:]*)(?:#([^"]*))?"`)
	for _, page := range pages {
		if !strings.Contains(string(contents), `href="`+filepath.Base(page)) {
			t.Errorf("the contents lack %s", filepath.Base(page))
		}
		text, _ := os.ReadFile(page)
		for _, link := range reference.FindAllStringSubmatch(string(text), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(folder, link[1])
			}
			data, err := os.ReadFile(target)
			if err != nil || link[2] != "" && !strings.Contains(string(data), `id="`+link[2]+`"`) {
				t.Errorf("%s: %s leads nowhere", filepath.Base(page), link[0])
			}
		}
	}
	if len(pages) < 20 {
		t.Errorf("there are %d pages", len(pages))
	}
}
