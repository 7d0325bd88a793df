" Generated from internal/token by `make generate`. Do not edit.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8
syntax case match
syntax iskeyword @,48-57,_,192-255

syntax match gdplOperator '\v%(≤|⩽|≦|≥|⩾|≧|≠|−|–|\=\=|\!\=|\<\=|\>\=|\.\.|\/\/|\<|\>|\||\&|\+|\-|\*|\/|\%|\^|\=)'
highlight default link gdplOperator Operator
syntax match gdplSolveOption '\v%(<solve |, )@16<=<%(reform|solver|plain|relax|time_limit|gap|solutions|threads|seed)>%( *\=%(\=)@!)@='
highlight default link gdplSolveOption Special
syntax match gdplPredeclared '\v<%(result|pi)>%(\.)@='
highlight default link gdplPredeclared Special
syntax match gdplContextual '\v%(\k |[\])"] )@16<=%(<set |<param |<table |<var |<expr |<minimize |<maximize |<constraint |<assert |<disjunction |<disjunct |<template |<block |<import |<data |<plot |<solve |<print |<let |<fix |<unfix |<write |<for |<if |<then |<else |<iff |<implies |<or |<xor |<and |<not |<in )@16<!<%(integer|binary|default|text|inclusive|using|to)>'
highlight default link gdplContextual StorageClass
syntax match gdplFunction '\v<%(sum|prod|min|max|abs|len|floor|ceil|round|sqrt|exp|log|sin|cos|tan|atan2|lb|ub|integral|warn|first|last|next|prev|ord|sorted|text|split|to_minutes|minutes_between|add_minutes|argmin|argmax|any|all|exactly|atmost|atleast|rect|circle|link|bar|setup|due|shade|line|step|stack|dates)>%( *\()@='
highlight default link gdplFunction Function
syntax match gdplMethod '\v%(<using )@16<=<%(bigm|hull|reagg|mbigm|psplit)>'
highlight default link gdplMethod Constant
syntax match gdplConstant '\v<%(true|false|inf)>'
highlight default link gdplConstant Constant
syntax match gdplWordOperator '\v<%(then|else|iff|implies|or|xor|and|not|in)>'
highlight default link gdplWordOperator Keyword
syntax match gdplFreeCommand '\v<%(while|drop|restore|solution)>%( +%(%(then|else|iff|implies|or|xor|and|in|integer|binary|default|text|inclusive|using|to|for|if)>)@!%(\k|\())@='
highlight default link gdplFreeCommand Statement
syntax match gdplCommand '\v<%(solve|print|let|fix|unfix|write|for|if)>'
highlight default link gdplCommand Statement
syntax match gdplDeclaration '\v<%(set|param|table|var|expr|minimize|maximize|constraint|assert|disjunction|disjunct|template|block|import|data|plot)>'
highlight default link gdplDeclaration Type
syntax match gdplDeclared '\v%(<set |<param |<table |<var |<expr |<constraint |<assert |<disjunction |<disjunct |<template |<block |<plot )@16<=\k+'
highlight default link gdplDeclared Identifier
syntax match gdplMember '\v%(\.)@16<=%(\.\.)@16<!\k+'
syntax match gdplNumber '\v%(\k)@16<!%(\d[0-9_]*%(\.%(\.)@![0-9_]*)?|\.\d[0-9_]*)%([eE][-+−]?\d+)?'
highlight default link gdplNumber Number
syntax match gdplText '\v"%([^"\\]|\\.)*"?'
highlight default link gdplText String
syntax match gdplComment '\v#.*'
highlight default link gdplComment Comment

let b:current_syntax = 'gdpl'
