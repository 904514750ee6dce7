// Package widgets holds the controls that the window and the editors share:
// forms, the plot view, the result table, the parameter slider and the theme.
package widgets

import (
	"bytes"
	"encoding/binary"
	"image/color"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"ramify/assets"
)

var (
	regular = sync.OnceValue(func() fyne.Resource {
		return fyne.NewStaticResource("regular.ttf", withLineGap(assets.Font(false)))
	})
	bold = sync.OnceValue(func() fyne.Resource {
		return fyne.NewStaticResource("bold.ttf", withLineGap(assets.Font(true)))
	})
)

// withLineGap returns a TrueType font with room below each line. Fyne cuts text
// off at the descender, which is exactly where this typeface has its underscore.
func withLineGap(font []byte) []byte {
	const gap, gapOffset = 200, 8 // of 2048 to the em; within the table hhea
	font = bytes.Clone(font)
	record := bytes.Index(font, []byte("hhea"))
	binary.BigEndian.PutUint16(font[binary.BigEndian.Uint32(font[record+8:])+gapOffset:], gap)
	return font
}

// Theme gives the window the colours and the typeface of the diagrams and plots.
type Theme struct {
	// Variant is "light" or "dark". Anything else follows the desktop.
	Variant string
}

// Color implements fyne.Theme.
func (t Theme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	switch t.Variant {
	case "light":
		variant = theme.VariantLight
	case "dark":
		variant = theme.VariantDark
	}
	c := assets.Colours(variant == theme.VariantDark)
	switch name {
	case theme.ColorNameBackground, theme.ColorNameHeaderBackground, theme.ColorNameOverlayBackground,
		theme.ColorNameMenuBackground:
		return c.Panel
	case theme.ColorNameInputBackground, theme.ColorNameForegroundOnPrimary, theme.ColorNameForegroundOnError:
		return c.Paper
	case theme.ColorNameButton:
		return assets.Mix(c.Panel, c.Line, 0.13)
	case theme.ColorNameForeground:
		// Menus draw shortcuts with the low byte of 0.95 times this opacity: 0x32 if it is full, and so 0xc0.
		r, g, b, _ := c.Ink.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff87}
	case theme.ColorNamePlaceHolder:
		return assets.Mix(c.Faint, c.Paper, 0.15)
	case theme.ColorNameDisabled:
		return assets.Mix(c.Faint, c.Panel, 0.3)
	case theme.ColorNameSeparator:
		return c.Grid
	case theme.ColorNameInputBorder:
		return assets.Mix(c.Grid, c.Line, 0.2)
	case theme.ColorNamePrimary, theme.ColorNameHyperlink:
		return c.Accent
	case theme.ColorNameFocus, theme.ColorNameSelection:
		return assets.Veil(c.Accent, 0.22)
	case theme.ColorNameShadow:
		if variant == theme.VariantDark {
			return color.NRGBA{A: 90}
		}
		return assets.Veil(c.Line, 0.16)
	case theme.ColorNameError:
		return c.Danger
	case theme.ColorNameWarning:
		return c.Caution
	case theme.ColorNameSuccess:
		return c.Good
	}
	return theme.DefaultTheme().Color(name, variant)
}

// Font implements fyne.Theme.
func (Theme) Font(style fyne.TextStyle) fyne.Resource {
	switch {
	case style.Symbol:
		return theme.DefaultTheme().Font(style)
	case style.Bold:
		return bold()
	}
	return regular()
}

// Icon implements fyne.Theme.
func (Theme) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:           13,
	theme.SizeNameCaptionText:    11.5,
	theme.SizeNameSubHeadingText: 16,
	theme.SizeNameHeadingText:    26,
	theme.SizeNamePadding:        3,
	theme.SizeNameInnerPadding:   5,
	theme.SizeNameInlineIcon:     16,
	theme.SizeNameLineSpacing:    1,
	theme.SizeNameInputRadius:    4,
	theme.SizeNameScrollBar:      9,
}

// Size implements fyne.Theme.
func (Theme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return theme.DefaultTheme().Size(name)
}

// Dark reports whether the theme in use is a dark one.
func Dark() bool {
	_, green, _, _ := theme.Color(theme.ColorNameBackground).RGBA()
	return green < 0x8000
}

// Colours returns the palette of the theme in use.
func Colours() assets.Palette { return assets.Colours(Dark()) }

// Symbol returns an icon, in the theme's colour, from an SVG path on a square of 24.
func Symbol(name, path string) fyne.Resource {
	return theme.NewThemedResource(fyne.NewStaticResource(name+".svg", []byte(
		`<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d="`+path+
			`"/></svg>`)))
}
