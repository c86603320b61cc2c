# The functions that generated programs call. A program carries only those that it needs.
# They count bytes, as awk does under LC_ALL=C. Parameters after a wide gap are local variables.
# The bytes \375 to \377 never occur in UTF-8, so they are free to serve as marks.

# Says one thing on standard error, in the language that $MESSAGES_IN names.
function say(ja, en) {
  print (ENVIRON["MESSAGES_IN"] == "ja" ? ja : en) | "cat >&2"
  close("cat >&2")
}

function fail(ja, en) {
  say(ja, en)
  exit has_failed = 1
}

# Warns once of each thing that is wrong on a line, and gives up after twenty.
function warn(line, ja, en) {
  if (!line || warnings > 20 || (line, en) in warned) return
  warned[line, en] = 1
  if (++warnings > 20) say("以降の警告は省略します。", "Further warnings are left out.")
  else if (line < 0) say(ja, en)
  else say(line "行目: " ja, "line " line ": " en)
}

# Masks the separators (\376) and line ends (\377) inside quoted cells, so that $1 is a whole cell.
function mask(may_go_on,   done, rest, at, before, cell) {
  first_line = FNR
  rest = $0
  while ((at = index(rest, "\""))) {
    before = substr(rest, 1, at - 1)
    rest = substr(rest, at + 1)
    done = done before "\""
    sub(/ +$/, "", before)
    if (before == "" ? length(done) > at : substr(before, length(before)) != FS) continue
    for (cell = ""; !(at = closing(rest)) && may_go_on; sub(/\r$/, "", rest)) {
      cell = cell rest "\377"
      if (FNR - first_line > 10000 || (getline rest) <= 0) unclosed()
    }
    if (at && substr(rest, at + 1) ~ "^ *([" FS "]|$)") {
      cell = cell substr(rest, 1, at)
      gsub("[" FS "]", "\376", cell)
      done = done cell
      rest = substr(rest, at + 1)
    } else if (cell != "") unclosed()
  }
  $0 = done rest
}

# Where the first quote that is not doubled stands.
function closing(s) {
  gsub(/""/, "..", s)
  return index(s, "\"")
}

function unclosed() {
  fail(first_line "行目の引用符が閉じられていません。", "The quote on line " first_line " is never closed.")
}

function unmask(s) {
  gsub(/\376/, FS, s)
  return s
}

function unfold(s, line_end) {
  gsub(/\377/, line_end, s)
  return s
}

function unquote(s,   inside) {
  if (!index(s, "\"") || s !~ /^ *".*" *$/) return s
  inside = s
  gsub(/^ *"|" *$/, "", inside)
  if (closing(inside)) return s
  gsub(/""/, "\"", inside)
  return unmask(inside)
}

# Tab-separated text is quoted only where it would be misread.
function quote(s, separator) {
  if (!index(s, separator) && s !~ /^"|[\r\n\377]/ && (separator == "\t" || !index(s, "\""))) return s
  gsub(/"/, "\"\"", s)
  return "\"" s "\""
}

# A cell as mask() would have left it.
function pack(s, separator) {
  s = quote(s, separator)
  gsub("[" separator "]", "\376", s)
  return s
}

function trim(s) {
  sub(/^([ \t]|　|\302\240)+/, "", s)
  if (s ~ /[ \t\200\240]$/) sub(/([ \t]|　|\302\240)+$/, "", s)
  return s
}

function is_missing(s) {
  return s == "" || s ~ /^(-|NA|－|−)$/
}

# Full-width digits, and the signs that go with them, as ASCII.
function ascii(s,   i) {
  if (s ~ /\357\274|−|　/)
    for (i = 1; i <= 18; i++)
      gsub(substr("０１２３４５６７８９，．－＋／：−　", 3 * i - 2, 3), substr("0123456789,.-+/:- ", i, 1), s)
  return s
}

# The number in a cell, in plain digits, or "". The most decimal places so far are kept in `places`.
function num(cell, line, has_decimal_comma,   s, is_negative, point) {
  if (cell ~ /^-?[1-9][0-9]*$/) return cell
  s = cell ""
  if (has_decimal_comma || s !~ /^(0|[1-9][0-9]*)(\.[0-9]+)?$/) {
    if (is_missing(s = trim(ascii(s)))) return ""
    if ((is_negative = s ~ /^\(.*\)$/)) s = substr(s, 2, length(s) - 2)
    else is_negative = sub(/^(-|▲|△) */, "", s)
    sub(/^(¥|￥|\\|\$|€|£) */, "", s)
    if (!is_negative && !(is_negative = sub(/^(-|▲|△) */, "", s))) sub(/^\+/, "", s)
    sub(/ *(円|€|%|％)$/, "", s)
    if (has_decimal_comma) {
      gsub(/\.| |\302\240|\342\200\257/, "\375", s)
      gsub(/,/, ".", s)
      gsub(/\375/, ",", s)
    }
    if (s ~ /^[1-9][0-9]?[0-9]?(,[0-9][0-9][0-9])+(\.[0-9]*)?$/) gsub(/,/, "", s)
    if (s !~ /^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9][0-9]?)?$/) {
      warn(line, "「" cell "」は数値ではないため除きました。", "\"" cell "\" is not a number, and was skipped.")
      return ""
    }
    while (s ~ /^0[0-9]/) s = substr(s, 2)
    if (s ~ /[eE]/) s = fmt(s + 0)
  }
  if ((point = index(s, ".")) && length(s) - point > places) places = length(s) - point
  return is_negative ? "-" s : s
}

# Whole numbers exactly, others to 15 digits, and never with an exponent.
function fmt(x,   s, at) {
  if (x == int(x) || x >= 1e15 || x <= -1e15) return x == 0 ? "0" : sprintf("%.0f", x)
  s = sprintf("%.15g", x)
  if (!(at = index(s, "e"))) return s
  s = sprintf("%." (14 - substr(s, at + 1)) "f", x)
  if (index(s, ".")) sub(/\.?0+$/, "", s)
  return s
}

# Removes the error that binary arithmetic leaves in a number with this many decimal places.
function fix(x, decimals) {
  return decimals > 15 ? x : sprintf("%." (decimals + 0) "f", x) + 0
}

# To a multiple of 1 / scale. `lift` is 0.5 for the nearest, 0 toward zero, and 1 away from it.
function round(x, scale, lift,   size) {
  size = (x < 0 ? -x : x) * scale
  if (size < 1e14) size = sprintf("%.15g", size) + 0
  if (size != int(size)) size = int(size + lift)
  return (x < 0 ? 0 - size : size) / scale
}

function abs(x) {
  return x < 0 ? -x : x
}

# Some builds of busybox have no sqrt, exp, log or ^.
function root(x,   guess, better) {
  if (x <= 0) return 0
  for (guess = x > 1 ? x : 1; (better = (guess + x / guess) / 2) < guess; guess = better) continue
  return guess
}

function pow(x, y,   result, left, part) {
  result = 1
  part = x
  for (left = abs(y - int(y)) * 2; left > 0; left = (left - int(left)) * 2) {
    part = root(part)
    if (left >= 1) result *= part
  }
  for (left = int(abs(y)); left >= 1; left = int(left / 2)) {
    if (left % 2) result *= x
    x *= x
  }
  return y < 0 ? 1 / result : result
}

# Below, at or above 0 as `a` comes before, with or after `b`: as numbers if both are.
function collate(a, b,   x, y) {
  if ((x = num(a)) != "" && (y = num(b)) != "") return x - y
  return (a "" > b "") - (a "" < b "")
}

function thousands(s,   rest) {
  if (!match(s, /^-?[0-9]+/)) return s
  rest = substr(s, RLENGTH + 1)
  for (s = substr(s, 1, RLENGTH); s ~ /[0-9][0-9][0-9][0-9]$/; s = substr(s, 1, length(s) - 3))
    rest = "," substr(s, length(s) - 2) rest
  return s rest
}

# 2024/1/9 as 2024-01-09.
function ymd(s,   part) {
  split(s, part, /[^0-9]+/)
  return sprintf("%d-%02d-%02d", part[1], part[2], part[3])
}

# The date in a cell as 2024-01-09, or 2024-01 if it has no day, or "".
function date(cell, line, is_day_first,   s, era, n, part, y, m, d) {
  if (cell ~ /^[12][0-9][0-9][0-9]-(0[1-9]|1[0-2])-[0-3][0-9]($|[ T])/) return substr(cell, 1, 10)
  if (is_missing(s = trim(ascii(cell)))) return ""
  sub(/^\[/, "", s)
  if (s ~ /:|時/) sub(/(午前|午後|[ T:,][0-9][0-9]?(:|時)).*/, "", s)
  sub(/(\(|（).*/, "", s)
  sub(/元年/, "1年", s)
  if (s ~ /^(令和|平成|昭和|大正|明治|[RHSTM])[0-9]/)
    era = s ~ /^(令|R)/ ? 2018 : s ~ /^(平|H)/ ? 1988 : s ~ /^(昭|S)/ ? 1925 : s ~ /^(大|T)/ ? 1911 : 1867
  if (match(tolower(s), /jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec/))
    m = (index("jan feb mar apr may jun jul aug sep oct nov dec", tolower(substr(s, RSTART, 3))) + 3) / 4
  else if (!era && s !~ /^[0-9]([-0-9.\057 ]|年|月|日|\])*$/) s = ""
  gsub(/[^0-9]+/, " ", s)
  n = split(s, part, " ")
  if (m && n == 1) y = part[1]
  else if (m && n == 2) { y = part[1 + (part[1] < 1000)]; d = part[2 - (part[1] < 1000)] }
  else if (n == 1 && length(part[1]) == 8) { y = substr(s, 1, 4); m = substr(s, 5, 2); d = substr(s, 7, 2) }
  else if (n == 3 && !era && part[1] < 100) {
    is_day_first = part[1] > 12 || is_day_first && part[2] <= 12
    y = part[3]; m = part[1 + is_day_first]; d = part[2 - is_day_first]
  } else if (n == 2 || n == 3) { y = part[1] + era; m = part[2]; d = part[3] }
  if (y + 0 >= 1000 && y + 0 < 3000 && m + 0 >= 1 && m + 0 <= 12 && (d == "" || d + 0 >= 1 && d + 0 <= 31))
    return sprintf("%d-%02d", y, m) (d == "" ? "" : sprintf("-%02d", d))
  warn(line, "「" cell "」は日付ではないため除きました。", "\"" cell "\" is not a date, and was skipped.")
  return ""
}

# The time of day in a cell as 09:05:00, or `otherwise`.
function clock(cell, otherwise,   s, part) {
  s = " " ascii(cell)
  if (!match(s, /[^0-9][0-9][0-9]?(:[0-9][0-9]?(:[0-9][0-9]?)?|時([0-9]+分([0-9]+秒)?)?)/)) return otherwise
  split(substr(s, RSTART + 1, RLENGTH - 1), part, /[^0-9]+/)
  if (s ~ /午前|午後|[0-9 ][AaPp][Mm]/) part[1] = part[1] % 12 + 12 * (s ~ /午後|[0-9 ][Pp][Mm]/)
  return sprintf("%02d:%02d:%02d", part[1], part[2], part[3])
}

# The days from 1970-01-01 to a date such as 2024-01-09.
function days(s,   y, m) {
  m = substr(s, 6, 2) + 0
  y = substr(s, 1, 4) - (m < 3)
  m = (m + 9) % 12
  return 365 * y + int(y / 4) - int(y / 100) + int(y / 400) + int((153 * m + 2) / 5) + substr(s, 9, 2) - 719469
}

# 1 for Monday to 7 for Sunday.
function weekday(s) {
  return (days(s) % 7 + 10) % 7 + 1
}

function monday(s,   y, m, d) {
  y = substr(s, 1, 4) + 0
  m = substr(s, 6, 2) + 0
  if ((d = substr(s, 9, 2) - weekday(s) + 1) < 1) {
    if (--m < 1) { m = 12; y-- }
    d += days(substr(s, 1, 8) "01") - days(sprintf("%d-%02d-01", y, m))
  }
  return sprintf("%d-%02d-%02d", y, m, d)
}

# Of 09:05:00 or 2024-01-09 09:05:00.
function seconds(s,   part) {
  split(substr(s, length(s) - 7), part, ":")
  return (length(s) > 8 ? days(s) * 86400 : 0) + part[1] * 3600 + part[2] * 60 + part[3]
}

function chars(s) {
  gsub(/[\200-\277]/, "", s)
  return length(s)
}

# Splits `s` into its characters, and counts them.
function spell(s, letter) {
  gsub(/[^\200-\277][\200-\277]*/, "\375&", s)
  return split(substr(s, 2), letter, "\375")
}

# The characters from one place to another, or with `is_cut` the others. -1 is the last place.
function slice(s, from, to, is_cut,   letter, n, i, result) {
  n = spell(s, letter)
  if (from < 0) from += n + 1
  if (to < 0) to += n + 1
  for (i = 1; i <= n; i++) if ((i >= from && i <= to) != is_cut) result = result letter[i]
  return result ""
}

function reverse(s,   letter, i, result) {
  for (i = spell(s, letter); i > 0; i--) result = result letter[i]
  return result ""
}

function zero_pad(s, width,   sign, n) {
  if (s == "") return s
  n = chars(s)
  if (s ~ /^-[0-9]/) { sign = "-"; s = substr(s, 2) }
  for (; n < width; n++) s = "0" s
  return sign s
}

# Changes characters beyond ASCII. In `pairs`, each is between a space and what it becomes.
function translate(s, pairs,   result, c, at) {
  while (match(s, /[\300-\367][\200-\277]*/)) {
    result = result substr(s, 1, RSTART - 1)
    c = substr(s, RSTART, RLENGTH)
    s = substr(s, RSTART + RLENGTH)
    if ((at = index(pairs, " " c))) {
      c = substr(pairs, at + 1 + length(c), 4)
      match(c, /^.[\200-\277]*/)
      c = substr(c, 1, RLENGTH)
    }
    result = result c
  }
  return result s
}

function capitalize(s, pairs,   letter, n, i, result) {
  n = spell(s, letter)
  for (i = 1; i <= n; i++)
    result = result (i == 1 || letter[i - 1] ~ /^([ \t]|　)$/ ? translate(toupper(letter[i]), pairs) : letter[i])
  return result ""
}

function words(s, word) {
  gsub(/　|\377/, " ", s)
  return split(s, word, " ")
}

function ends_with(s, end) {
  return length(s) >= length(end) && substr(s, length(s) - length(end) + 1) == end ""
}

# Of the `n` pieces of a text, the even ones are matches. These say whether one is at a word's edge.
function starts_word(piece, i) {
  return piece[i - 1] == "" ? i == 2 : piece[i - 1] !~ /[0-9A-Za-z_]$/
}

function ends_word(piece, i, n) {
  return piece[i + 1] == "" ? i == n - 1 : piece[i + 1] !~ /^[0-9A-Za-z_]/
}

# Text as a key for sort, where a tab would end it.
function sortable(s) {
  gsub(/\t/, "\010", s)
  gsub(/[\n\377]/, "\013", s)
  return s
}

# Counts a value of the set `id`. Memory grows with the distinct values only.
function tally(id, s) {
  if (!tallies[id, s]++) tallied[id, ++variety[id]] = s
}

# The commonest value of a tally; of several, the first that was seen.
function mode(id,   i, best) {
  if (!(id in modes)) {
    best = tallied[id, 1]
    for (i = 2; i <= variety[id]; i++) if (tallies[id, tallied[id, i]] > tallies[id, best]) best = tallied[id, i]
    modes[id] = best
  }
  return modes[id]
}

# Puts the values of a tally in order, greatest first, and gives how many were counted.
function arrange(id,   heap, n, i) {
  if (id in arranged) return arranged[id]
  for (n = 0; n < variety[id]; n++) heap[n + 1] = tallied[id, n + 1]
  for (i = int(n / 2); i > 0; i--) sift(heap, i, n)
  for (i = 1; n > 0; sift(heap, 1, --n)) {
    tallied[id, i++] = heap[1]
    ranks[id, heap[1]] = arranged[id] + 1
    arranged[id] += tallies[id, heap[1]]
    heap[1] = heap[n]
  }
  return arranged[id]
}

function rank(id, s) {
  arrange(id)
  return ranks[id, s]
}

function nth_greatest(id, n,   i) {
  for (i = variety[id]; ranks[id, tallied[id, i]] > n; i--) continue
  return tallied[id, i] + 0
}

function percentile(id, percent,   total, at, low) {
  if (!(id in percentiles)) {
    total = arrange(id)
    at = (total - 1) * percent / 100
    low = nth_greatest(id, total - int(at))
    percentiles[id] = at == int(at) ? low : low + (nth_greatest(id, total - int(at) - 1) - low) * (at - int(at))
  }
  return percentiles[id]
}

function sift(heap, i, n,   child, held) {
  for (held = heap[i]; (child = 2 * i) <= n; i = child) {
    if (child < n && heap[child + 1] + 0 > heap[child] + 0) child++
    if (heap[child] + 0 <= held + 0) break
    heap[i] = heap[child]
  }
  heap[i] = held
}

# Welford's method, which keeps its digits where a sum of squares would lose them.
function spread(id, x,   step) {
  step = x - centres[id]
  centres[id] += step / ++sizes[id]
  squares[id] += step * (x - centres[id])
}

# Takes a cell into the summary of column `i`. It is ranked by `key`, which is "" if it is missing.
function observe(i, s, key, is_number) {
  if (key == "") { absent[i]++; return }
  tally(i, is_number ? fmt(key + 0) : key)
  if (is_number) { totals[i] += key += 0; s = fmt(key) } else key = key ""
  if (!present[i]++ || key < lowest[i]) { lowest[i] = key; lowest_text[i] = s }
  if (present[i] == 1 || key > highest[i]) { highest[i] = key; highest_text[i] = s }
}

function json(s,   result, c, i) {
  while (match(s, /[\\"\001-\037\377]/)) {
    c = substr(s, RSTART, 1)
    if ((i = index("\\\"\t\r\n\377", c))) c = substr("\\\"trnn", i, 1)
    else for (i = 1; i < 32; i++) if (c == sprintf("%c", i)) c = sprintf("u%04x", i)
    result = result substr(s, 1, RSTART - 1) "\\" c
    s = substr(s, RSTART + 1)
  }
  return "\"" result s "\""
}

# A cell of a column of numbers. Codes such as 007, and any other text, stay strings.
function json_number(s, has_decimal_comma,   x) {
  if (is_missing(s)) return "null"
  x = num(s, 0, has_decimal_comma)
  return x == "" || s ~ /^0[0-9]+$/ || s ~ /^[0-9]+$/ && length(s) > 15 ? json(s) : fmt(x + 0)
}

# An underscore inside a word means nothing to Markdown, so it is left alone.
function markdown(s,   result, c) {
  while (match(s, /[\\|*`<[~]|&[#0-9A-Za-z]+;|_/)) {
    result = result substr(s, 1, RSTART - 1)
    c = substr(s, RSTART, 1)
    s = substr(s, RSTART + 1)
    result = result (c == "_" && result ~ /[0-9A-Za-z]$/ && s ~ /^[0-9A-Za-z]/ ? "" : "\\") c
  }
  return unfold(result s, "<br>")
}

# A spreadsheet would run a cell that starts like a formula.
function defuse(s) {
  return s ~ /^[-=+@\t\r]/ && s != "-" && num(s) == "" ? "\047" s : s
}

# Starts a file that must be new, or goes back to one that was started.
function turn_to(name, top,   line) {
  if (name == open_file) return
  if (open_file != "") close(open_file)
  open_file = name
  if (name in started) return
  if ((getline line < name) >= 0) fail(name " はすでにあります。", name " exists already.")
  started[name] = 1
  printf "%s", top >> name
}

function file_name_part(s) {
  gsub(/[\057\\:*?"<>|\001-\037\377]/, "_", s)
  return s == "" ? "_" : s
}

# Reads a line of JSON, and prints each object that it completes as a row of CSV. `keys` gives
# the column of each key. A nested value is one cell.
function read_json(s, keys, width,   token, i, row) {
  while (match(s, /[^ \t\r]/)) {
    s = substr(s, RSTART)
    if (!match(s, /^("([^"\\]|\\.)*"|[^]["{}:, \t\r]+|[][{}:,])/)) not_json()
    token = substr(s, 1, RLENGTH)
    s = substr(s, RLENGTH + 1)
    if (json_depth == 0) {
      if (token == "{") json_depth = json_wants_key = 1
      else if (token !~ /^[][,]$/) not_json()
    } else if (json_depth == 1 && json_wants_key && token != "}") {
      if (token == ":") json_wants_key = 0
      else if (!((json_key = from_json(token)) in keys))
        fail(FNR "行目のキー「" json_key "」は先頭部分にないため、表にできません。", "The key \"" json_key "\" on line " FNR " is not among those at the top, so this is no table.")
    } else if (json_depth == 1 && token ~ /^[,}]$/) {
      if (!json_wants_key) json_cells[keys[json_key]] = from_json(json_value)
      json_value = ""
      json_wants_key = 1
      if (token == ",") continue
      for (i = 1; i <= width; i++) { row = (i > 1 ? row "," : "") quote(json_cells[i], ","); json_cells[i] = "" }
      print row
      json_depth = 0
    } else {
      json_depth += (token ~ /^[[{]$/) - (token ~ /^[]}]$/)
      json_value = json_value token
    }
  }
}

function not_json() {
  fail(FNR "行目は、オブジェクトを並べた JSON として読めません。", "Line " FNR " cannot be read as JSON that lists objects.")
}

function from_json(s,   result, at, c, point) {
  if (s !~ /^"/) return s == "null" ? "" : s
  for (s = substr(s, 2, length(s) - 2); (at = index(s, "\\")); result = result c) {
    result = result substr(s, 1, at - 1)
    c = substr(s, at + 1, 1)
    s = substr(s, at + 2)
    if ((at = index("bfnrt", c))) c = substr("\010\014\n\r\t", at, 1)
    else if (c == "u") {
      point = hex(substr(s, 1, 4))
      s = substr(s, 5)
      if (point >= 55296 && point < 56320) { point = point * 1024 + hex(substr(s, 3, 4)) - 56613888; s = substr(s, 7) }
      c = utf8(point)
    }
  }
  return result s
}

function hex(s,   i, x) {
  for (i = 1; i <= length(s); i++) x = x * 16 + index("123456789abcdef", tolower(substr(s, i, 1)))
  return x
}

function utf8(point,   s, room) {
  if (point < 128) return point ? sprintf("%c", point) : ""
  for (room = 64; point >= room; room /= 2) { s = sprintf("%c", 128 + point % 64) s; point = int(point / 64) }
  return sprintf("%c", 256 - 2 * room + point) s
}

# A row of a Markdown table as a row of CSV.
function from_markdown(s,   row, cell, c) {
  gsub(/^[ \t]*\|?|[ \t\r]+$/, "", s)
  gsub(/<br>/, "\n", s)
  while (match(s, /\\[!-\057:-@[-`{-~]|\|/)) {
    cell = cell substr(s, 1, RSTART - 1)
    c = substr(s, RSTART, RLENGTH)
    s = substr(s, RSTART + RLENGTH)
    if (c != "|") cell = cell substr(c, 2)
    else if (s != "") { row = row quote(trim(cell), ",") ","; cell = "" }
  }
  return row quote(trim(cell s), ",")
}
