# Reads public-divisions.tsv and then objdump's disassembly of one target and level. Fails on a
# function with more divisions than the table allows, and if a control goes unnoticed.

NR == FNR {
  split($0, field, "\t")
  if (field[1] == target && field[2] == level) allowed[field[4]] = field[3]
  next
}

/file format/ { object++ }

# Generic functions have several copies of one name, so each copy gets a number.
/^[0-9a-f]+ <.*>:$/ {
  name = substr($0, index($0, "<") + 1)
  sub(/>:$/, "", name)
  names[++copy] = name
  copies[object, name] = copy
  next
}

$2 ~ /^(i|v|f|fi|s|u)?div/ || $3 ~ /^__u?(div|mod)/ { own[copy]++ }

# To save space, the compiler moves repeated instructions into functions that have only a number.
$2 ~ /^R_/ && match($3, /OUTLINED_FUNCTION_[0-9_]+/) {
  caller[++calls] = copy
  callee[calls] = object SUBSEP substr($3, RSTART, RLENGTH)
}

END {
  # A division in such a function counts against each of its callers instead.
  for (call = 1; call <= calls; call++) {
    outlined = copies[callee[call]]
    borrowed[caller[call]] += own[outlined]
    is_called[outlined]
  }
  for (copy in names) {
    name = names[copy]
    count = (copy in is_called ? 0 : own[copy]) + borrowed[copy]
    if (count > (name in allowed ? allowed[name] : 0)) refused[name]
    else public += count
  }

  split("divide divide_wide", controls)
  for (at in controls) {
    name = "qedcrypt_leaks::controls::" controls[at]
    if (name in refused) delete refused[name]
    else problems = problems "error: the scan missed the control " name "\n"
  }
  for (name in refused) problems = problems "error: a division that may be of a secret, in " name "\n"
  if (problems) {
    printf "%s", problems
    exit 1
  }
  printf "both controls are caught; %d divisions of public values, and no other\n", public
}
