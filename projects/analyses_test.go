package projects_test

// The tests read files as the product does, with every kind of analysis declared.
import _ "ramify/app/analysis"
