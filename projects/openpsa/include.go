package openpsa

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ramify/projects"
	"ramify/projects/internal/markup"
)

// One model may be made of so many files, of so many bytes together.
const maxFiles, maxBytes = 200, 64 << 20

// Including returns some files, and after them those that they include, each once. An included file must lie in
// the folder of the one that was given, or below it. Nothing else is ever read, and nothing is fetched.
func Including(files ...File) ([]File, error) {
	files = slices.Clone(files)
	folders := make([]string, len(files))
	seen := map[string]bool{}
	size := 0
	for i, file := range files {
		folders[i] = filepath.Dir(file.Name)
		seen[identity(file.Name)] = true
	}
	for i := 0; i < len(files); i++ {
		for _, e := range includes(files[i].Data) {
			name, err := resolve(folders[i], files[i].Name, e)
			if err == nil && seen[identity(name)] {
				continue
			}
			var data []byte
			if err == nil {
				data, err = projects.ReadFile(name)
			}
			size += len(data)
			if err == nil && (len(files) >= maxFiles || size > maxBytes) {
				err = fmt.Errorf("the model has more than %d files or %d MiB; use fewer", maxFiles, maxBytes>>20)
			}
			if err != nil {
				return nil, fmt.Errorf("%s:%d: <include>: %w", files[i].Name, e.Line, err)
			}
			seen[identity(name)] = true
			files = append(files, File{Name: name, Data: data})
			folders = append(folders, folders[i])
		}
	}
	return files, nil
}

// identity is the same for two names of one file.
func identity(name string) string {
	if real, err := filepath.EvalSymlinks(name); err == nil {
		name = real
	}
	absolute, _ := filepath.Abs(name) // It fails only where no file can be read either.
	return absolute
}

// includes lists the <include> elements of a file. One that cannot be read has none, and the reader says why.
func includes(data []byte) (found []*markup.Element) {
	if !strings.Contains(string(projects.ToUTF8(data)), "include") {
		return nil
	}
	root, err := markup.Parse(data)
	if err != nil {
		return nil
	}
	for queue := []*markup.Element{root}; len(queue) > 0; queue = queue[1:] {
		if queue[0].Name == "include" {
			found = append(found, queue[0])
		}
		queue = append(queue, queue[0].Children...)
	}
	return found
}

// resolve returns the name of the file that an element includes, if that is a plain file within a folder.
func resolve(folder, includer string, e *markup.Element) (string, error) {
	written, name := included(includer, e)
	if written == "" {
		return "", errors.New("it names no file; give it the attribute file")
	}
	within, err := filepath.Rel(identity(folder), identity(name))
	if _, missing := os.Lstat(name); missing != nil {
		within, err = filepath.Rel(folder, name)
	}
	if err != nil || !filepath.IsLocal(within) || filepath.IsAbs(written) || strings.Contains(written, ":") {
		return "", fmt.Errorf("%q is not a file beside the model, and no other is read; copy it there", written)
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%q is no plain file; name one", written)
	}
	return name, nil
}

// included returns what an element names, as it is written and as a path.
func included(includer string, e *markup.Element) (written, name string) {
	written = e.Attributes["file"] + e.Attributes["href"] // The second is XInclude's.
	return written, filepath.Join(filepath.Dir(includer), filepath.FromSlash(written))
}

// checkIncluded makes sure that an included file is among those that are read, and is meant whole.
func (r *reader) checkIncluded(holder *definition, e *markup.Element) {
	if written, name := included(holder.file, e); !r.included[identity(name)] {
		r.fail(holder, e, "the included file %q has not been read; give both files together", written)
	}
	if holder.within != "" {
		r.fail(holder, e, "an included file is a model of its own; move <include> out of the fault tree")
	}
	// This is how SCRAM's files ask for all that another defines.
	const everything = "xpointer(/opsa-mef/*)"
	r.allow(holder, e, "file", "href", "xpointer")
	if part := cmp.Or(e.Attributes["xpointer"], everything); part != everything {
		r.fail(holder, e, "a file is included whole, and not just %s; remove the attribute xpointer", part)
	}
}
