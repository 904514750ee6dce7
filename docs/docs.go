// Package docs holds the manual, so that the window can show it with no network.
package docs

import "embed"

// Files are the pages, in Markdown, and their pictures.
//
//go:embed *.md pictures/*.png ramify.schema.json
var Files embed.FS
