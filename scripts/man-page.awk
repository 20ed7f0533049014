# Turns pages of docs/ into one man page. It is POSIX awk, so that building needs no further tool,
# and knows the Markdown that those pages use: headings, paragraphs, lists, tables, fenced code,
# `code`, **bold** and links.
#
# Set with -v: name, section, summary, synopsis, version, date.

# gsub treats backslashes differently in every awk.
function replace(text, old, new,    at, done) {
    while ((at = index(text, old)) > 0) {
        done = done substr(text, 1, at - 1) new
        text = substr(text, at + length(old))
    }
    return done text
}

# What is typed must come out in ASCII, so that it can be copied and searched for.
function literal(text) {
    text = replace(replace(text, "\\", "\\e"), "-", "\\-")
    text = replace(replace(text, "'", "\\(aq"), "`", "\\(ga")
    return replace(replace(text, "~", "\\(ti"), "^", "\\(ha")
}

function prose(text) {
    text = replace(text, "\\", "\\e")
    while (sub(/\*\*/, "\001", text))
        sub(/\*\*/, "\002", text)
    return replace(replace(text, "\001", "\\fB"), "\002", "\\fR")
}

# A link becomes its words, with its target unless that is part of this man page.
function unlink(text,    link, done) {
    while (match(text, /\[[^][]*\]\([^() ]*\)/)) {
        done = done substr(text, 1, RSTART - 1)
        split(substr(text, RSTART + 1, RLENGTH - 2), link, /\]\(/)
        text = substr(text, RSTART + RLENGTH)
        sub(/#.*/, "", link[2])
        done = done link[1] (link[2] in included || link[1] == link[2] ? "" : " (" link[2] ")")
    }
    return done text
}

function styled(text,    count, parts, i, done) {
    count = split(unlink(text), parts, "`")
    for (i = 1; i <= count; i++)
        done = done (i % 2 ? prose(parts[i]) : "\\fB" literal(parts[i]) "\\fR")
    return done
}

# A line that starts with a point or an apostrophe would be a request.
function put(line) {
    print (line ~ /^[.']/ ? "\\&" : "") line
}

function open_block(request) {
    close_block()
    if (request != ".PP" || !after_heading)
        print request
    after_heading = 0
}

# A paragraph is styled as a whole, since `code` or a link may span its lines.
function close_block() {
    if (paragraph != "")
        put(styled(paragraph))
    paragraph = ""
    columns = 0
}

function heading(request, title) {
    gsub(/^#+ +|[`"]/, "", title)
    open_block(request " \"" (request == ".SH" ? toupper(title) : title) "\"")
    after_heading = 1
}

function split_row(row, cells,    count, i) {
    gsub(/^\| *| *\| *$/, "", row)
    count = split(replace(row, "\\|", "\001"), cells, / *\| */)
    for (i = 1; i <= count; i++)
        cells[i] = replace(cells[i], "\001", "|")
    return count
}

function put_cell(label, cell) {
    if (cell == "")
        return
    if (cells_put++)
        print ".br"
    put(styled(label cell))
}

# A row becomes a tagged paragraph, which reads well at any width: the first cell, the meaning, and
# then the other cells under their columns' names.
function table_row(row,    cells, i) {
    split_row(row, cells)
    print ".TP 7"
    put(styled(cells[1]))
    cells_put = 0
    for (i = 2; i <= columns; i++)
        if (columns == 2 || titles[i] == "Meaning")
            put_cell("", cells[i])
    for (i = 2; i <= columns; i++)
        if (columns > 2 && titles[i] != "Meaning")
            put_cell(titles[i] ": ", cells[i])
}

BEGIN {
    included[""]
    for (i = 1; i < ARGC; i++)
        included[ARGV[i]]
    print ".\\\" -*- coding: UTF-8 -*-"
    print ".\\\" Made from docs/" ARGV[1] ". Edit that instead."
    print ".TH " toupper(name) " " section " " date " \"poled " version "\""
    print ".nh\n.ad l"
    print ".SH NAME\n" literal(name) " \\- " summary
    print ".SH SYNOPSIS\n" styled(synopsis)
}

/^ *```/ {
    if ((fenced = !fenced))
        open_block(".PP")
    print (fenced ? ".RS 4\n.nf" : ".fi\n.RE")
    next
}
fenced { put(literal($0)); next }

# The first page is the man page's body, and each further one a section of it.
/^# /  { heading(".SH", NR == FNR ? "Description" : $0); next }
/^## / { heading(NR == FNR ? ".SH" : ".SS", $0); next }
/^#+ / { heading(".SS", $0); next }

/^\|[-:| ]*$/      { next }
/^\|/ && columns   { table_row($0); next }
/^\|/              { close_block(); after_heading = 0; columns = split_row($0, titles); next }

/^ *$/ || /^!\[/   { close_block(); next }
/^[-*] /           { open_block(".IP \\(bu 2"); paragraph = substr($0, 3); next }
/^[0-9]+\. /       { open_block(".IP " $1 " 4"); paragraph = substr($0, length($1) + 2); next }
paragraph == ""    { open_block(".PP") }
                   { sub(/^ +/, ""); paragraph = paragraph (paragraph == "" ? "" : " ") $0 }

END {
    heading(".SH", "See also")
    count = split("poled 8,polectl 1,poled.conf 5", others, ",")
    for (i = 1; i <= count; i++)
        if (others[i] != name " " section)
            print ".BR " replace(others[i], " ", " (") "),"
    print "and the Markdown pages in poled's documentation folder, usually"
    print ".IR /usr/share/doc/poled ."
}
