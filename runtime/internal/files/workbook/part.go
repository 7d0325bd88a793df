package workbook

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// part is the XML of a part that is being edited. All that an edit does not touch stays, byte for byte.
type part struct {
	xml string
	err error
}

// element is where one stands in a part.
type element struct {
	start, inside, close, end int // inside and close are equal to end if it is <empty/>
	prefix                    string
}

func opening(name string) *regexp.Regexp {
	return regexp.MustCompile(`<(\w+:)?` + name + `(?:\s(?:[^>"']|"[^"]*"|'[^']*')*)?/?>`)
}

// find returns the first element of a name.
func (p *part) find(name string) (e element, ok bool) {
	at := opening(name).FindStringSubmatchIndex(p.xml)
	if at == nil {
		return e, false
	}
	if e = (element{start: at[0], inside: at[1], close: at[1], end: at[1]}); at[2] >= 0 {
		e.prefix = p.xml[at[2]:at[3]]
	}
	if p.xml[e.inside-2] == '/' {
		return e, true
	}
	closing := "</" + e.prefix + name + ">"
	size := strings.Index(p.xml[e.inside:], closing)
	e.close, e.end = e.inside+size, e.inside+size+len(closing)
	return e, size >= 0
}

func (p *part) need(name string) (element, bool) {
	e, ok := p.find(name)
	if !ok && p.err == nil {
		p.err = fmt.Errorf("it has no element %s", name)
	}
	return e, ok
}

// prefixed puts some XML into the namespace of an element.
func (e element) prefixed(xml string) string {
	return strings.NewReplacer("</", "</"+e.prefix, "<", "<"+e.prefix).Replace(xml)
}

// setDefaultSpace gives the root a namespace for elements with no prefix, unless it has one.
func (p *part) setDefaultSpace(root, space string) {
	if e, ok := p.need(root); ok && !strings.Contains(p.xml[e.start:e.inside], "xmlns=") {
		p.xml = p.xml[:e.inside-1] + ` xmlns="` + space + `"` + p.xml[e.inside-1:]
	}
}

// insertBefore puts some XML ahead of an element.
func (p *part) insertBefore(name, xml string) {
	if e, ok := p.need(name); ok {
		p.xml = p.xml[:e.start] + e.prefixed(xml) + p.xml[e.start:]
	}
}

var countAttribute = regexp.MustCompile(`\scount="\d*"`)

// ensure returns the position of a child in a list, which it appends if the list lacks it.
func (p *part) ensure(list, name, child string) int {
	e, ok := p.need(list)
	if !ok {
		return 0
	}
	child = e.prefixed(child)
	head, children := p.xml[e.start:e.inside], p.xml[e.inside:e.close]
	starts := opening(name).FindAllStringIndex(children, -1)
	if at := slices.IndexFunc(starts, func(at []int) bool { return strings.HasPrefix(children[at[0]:], child) }); at >= 0 {
		return at
	}
	head = countAttribute.ReplaceAllString(strings.TrimRight(head, "/>"), ` count="`+strconv.Itoa(len(starts)+1)+`"`)
	p.xml = p.xml[:e.start] + head + ">" + children + child + "</" + e.prefix + list + ">" + p.xml[e.end:]
	return len(starts)
}

// unused returns a number above all that follow some text, such as `sheetId="`.
func (p *part) unused(before string, least int) int {
	for _, found := range regexp.MustCompile(regexp.QuoteMeta(before)+`(\d{1,9})`).FindAllStringSubmatch(p.xml, -1) {
		n, _ := strconv.Atoi(found[1])
		least = max(least, n+1)
	}
	return least
}
