package analysis

import (
	"ramify/app/internal/study"
)

// The format names these kinds, and this version cannot solve them. A file that has one opens and keeps it.
func init() {
	fields := func(names ...string) (settings []study.Setting) {
		for _, name := range names {
			settings = append(settings, study.Form{Field: name})
		}
		return settings
	}

	study.Register(study.Kind{Name: "sequences", Subject: "event-tree", Settings: fields("time")})

}
