package workspace

import (
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"ramify/widgets"
)

var (
	ModelIcon    = widgets.Symbol("model", "M9 3h6v6h-2v2h7v4h2v6h-6v-6h2v-2H6v2h2v6H2v-6h2v-4h7V9H9z")
	AnalysisIcon = widgets.Symbol("analysis", "M3 3h2v16h16v2H3zM7 15l4-8 4 5 5-7 1.6 1.2L15 15.4l-3.7-4.6L8.8 16z")
	// The theme's own icons can be had only once there is an application.
	ErrorIcon   = sync.OnceValue(func() fyne.Resource { return theme.NewErrorThemedResource(theme.ErrorIcon()) })
	WarningIcon = sync.OnceValue(func() fyne.Resource { return theme.NewWarningThemedResource(theme.WarningIcon()) })
)
