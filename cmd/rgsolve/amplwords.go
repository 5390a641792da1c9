package main

import (
	"flag"
	"fmt"
	"strings"
	"unicode"
)

// Clients quote options in three ways. AMPL's users put quotes around a value and
// double those within it. JuMP puts quotes around every string in an argument, and
// escapes nothing. Pyomo gives each option twice: as an argument without quotes,
// and in the environment, with quotes only if the value holds a blank.

// optionWords returns the words of the environment variable and then those of
// the arguments, without their quotes.
func optionWords(f *flag.FlagSet, variable string, args []string) ([]string, error) {
	words, err := splitOptions(variable)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", amplVariable, err)
	}
	for _, arg := range args {
		switch key, value, assigns := strings.Cut(arg, "="); {
		case !assigns:
			words = append(words, unquoted(arg))
		case takesText(f.Lookup(flagName(key))):
			words = append(words, key+"="+unquoted(value))
		default: // perhaps several options
			more, err := splitOptions(arg)
			if err != nil {
				return nil, err
			}
			words = append(words, more...)
		}
	}
	return words, nil
}

// takesText reports whether the value of an option, which may be nil, can hold blanks.
func takesText(option *flag.Flag) bool {
	if option == nil {
		return false
	}
	argument, _ := flag.UnquoteUsage(option)
	return argument == "FILE" || argument == "FORMULA"
}

// splitOptions splits options at blanks outside quotes. A quote opens only at the
// start of a word or of its value, so that o'brien.csv is a name like any other.
func splitOptions(options string) ([]string, error) {
	var words []string
	for {
		options = strings.TrimLeftFunc(options, unicode.IsSpace)
		if options == "" {
			return words, nil
		}
		end, start := wordLength(options), 0
		if !startsWithQuote(options) {
			start = strings.IndexByte(options[:end], '=') + 1
		}
		if startsWithQuote(options[start:]) {
			length, closed := quotedLength(options[start:])
			if !closed {
				return nil, fmt.Errorf("the quote in %s is not closed", options)
			}
			end = start + length
		}
		words = append(words, options[:start]+unquoted(options[start:end]))
		options = options[end:]
	}
}

func wordLength(s string) int { return strings.IndexFunc(s+" ", unicode.IsSpace) }

func startsWithQuote(s string) bool { return s != "" && (s[0] == '"' || s[0] == '\'') }

// quotedLength returns the length of s up to the quote that closes the one at its
// start: the first that is not doubled and ends a word.
func quotedLength(s string) (length int, closed bool) {
	for k := 1; k < len(s); k++ {
		switch rest := s[k+1:]; {
		case s[k] != s[0]:
		case rest != "" && rest[0] == s[0]:
			k++
		case wordLength(rest) == 0:
			return k + 1, true
		}
	}
	return 0, false
}

// unquoted takes off the quotes around a value, if it has them.
func unquoted(value string) string {
	last := len(value) - 1
	if last < 1 || !startsWithQuote(value) || value[last] != value[0] {
		return value
	}
	quote := value[:1]
	return strings.ReplaceAll(value[1:last], quote+quote, quote)
}
