"""What LaTeX, its classes and its packages define, as far as it bears on formulas and their numbers."""

from __future__ import annotations

from zrpsym.syntax.alphabet import words

LATEX = r"""
\def\theequation{\arabic{equation}} \def\thechapter{\arabic{chapter}} \def\thesection{\arabic{section}}
\def\thesubsection{\thesection.\arabic{subsection}} \def\thesubsubsection{\thesubsection.\arabic{subsubsection}}
\@addtoreset{section}{chapter} \@addtoreset{subsection}{section} \@addtoreset{subsubsection}{subsection}
\setcounter{secnumdepth}{3}
\def\appendix{\setcounter{section}{0}\setcounter{subsection}{0}\gdef\thesection{\Alph{section}}}
\def\appendices{\appendix}
\NewDocumentCommand\numberwithin{O{\arabic}mm}{\@addtoreset{#2}{#3}%
  \expandafter\gdef\csname the#2\endcsname{\csname the#3\endcsname.#1{#2}}}
\NewDocumentCommand\counterwithin{smm}{\IfBooleanTF{#1}{\@addtoreset{#2}{#3}}{\numberwithin{#2}{#3}}}
\NewDocumentCommand\counterwithout{smm}{\@removefromreset{#2}{#3}%
  \IfBooleanTF{#1}{}{\expandafter\gdef\csname the#2\endcsname{\arabic{#2}}}}
\NewDocumentCommand\newcounter{mo}{\expandafter\gdef\csname the#1\endcsname{\arabic{#1}}%
  \IfNoValueTF{#2}{}{\@addtoreset{#1}{#2}}}
\def\subequations{\stepcounter{equation}\xdef\theparentequation{\theequation}%
  \setcounter{parentequation}{\value{equation}}\setcounter{equation}{0}%
  \def\theequation{\theparentequation\alph{equation}}\begin{@subequations}}
\def\endsubequations{\end{@subequations}\setcounter{equation}{\value{parentequation}}}
\def\refstepcounter{\stepcounter}
\def\IfValueTF#1#2#3{\IfNoValueTF{#1}{#3}{#2}} \def\IfBooleanTF{\IfValueTF}
\def\IfValueT#1#2{\IfValueTF{#1}{#2}{}} \def\IfBooleanT{\IfValueT} \def\IfNoValueT#1#2{\IfNoValueTF{#1}{#2}{}}
\NewDocumentCommand\DeclareMathOperator{smm}{\def#2{\operatorname{#3}}}
\def\DeclarePairedDelimiter#1#2#3{\NewDocumentCommand#1{som}{\left#2##3\right#3}}
\NewDocumentCommand\newtheorem{smomo}{\IfBooleanTF{#1}{\@theorem{#2}{}}{\IfNoValueTF{#3}%
  {\newcounter{#2}\IfValueT{#5}{\numberwithin{#2}{#5}}\@theorem{#2}{\stepcounter{#2}}}{\@theorem{#2}{\stepcounter{#3}}}}}
\def\@theorem#1#2{\newenvironment{#1}[1][]{#2\begin{@theorem}}{\end{@theorem}}}
\def\@startsection#1#2#3#4#5#6{\csname @heading@#1\endcsname} \let\@heading@section\section
\let\@heading@subsection\subsection \let\@heading@subsubsection\subsubsection
\def\empheq{\@empheq} \def\endempheq{} \let\math\( \let\endmath\)
\def\subnumcases{\subequations\numcases} \def\endsubnumcases{\endnumcases\endsubequations}
\def\excludecomment#1{\cslet{#1}\comment} \def\includecomment#1{\newenvironment{#1}{}{}}
\def\excludeversion{\excludecomment} \def\includeversion{\includecomment}
\def\cslet#1{\expandafter\let\csname#1\endcsname} \def\csdef#1{\expandafter\def\csname#1\endcsname}
\def\@namedef{\csdef} \def\csuse#1{\csname#1\endcsname} \def\@nameuse{\csuse}
\def\newbool#1{\expandafter\newif\csname if#1\endcsname} \def\newboolean{\newbool}
\def\provideboolean#1{\ifcsdef{if#1}{}{\newbool{#1}}} \def\providebool{\provideboolean}
\def\setbool#1#2{\csname#1#2\endcsname} \def\setboolean{\setbool} \def\notbool#1#2#3{\ifbool{#1}{#3}{#2}}
\def\booltrue#1{\setbool{#1}{true}} \def\boolfalse#1{\setbool{#1}{false}} \def\notblank#1#2#3{\ifblank{#1}{#3}{#2}}
\def\newtoggle#1{\newbool{toggle@#1}} \def\settoggle#1{\setbool{toggle@#1}} \def\nottoggle#1{\notbool{toggle@#1}}
\def\toggletrue#1{\booltrue{toggle@#1}} \def\togglefalse#1{\boolfalse{toggle@#1}}
\def\providetoggle#1{\provideboolean{toggle@#1}} \def\InputIfFileExists#1#2#3{\IfFileExists{#1}{#2\input{#1}}{#3}}
\newif\ifpdf \pdftrue \newif\ifxetex \newif\ifluatex \newif\if@mainmatter \@mainmattertrue
\def\DeclareOption#1{\csdef{ds@#1}} \def\AtEndOfPackage#1{#1} \def\AtEndOfClass#1{#1} \def\@begindocumenthook{}
\def\empty{} \def\@empty{} \def\space{ } \def\z@{0 } \def\@ne{1 } \def\@gobble#1{} \def\@firstofone#1{#1}
\def\@firstoftwo#1#2{#1} \def\@secondoftwo#1#2{#2} \def\detokenize#1{#1} \def\protected{} \def\ignorespaces{}
\def\mathchoice#1#2#3#4{#1} \def\mathrel#1{#1} \def\mathbin#1{#1} \def\mathopen#1{#1} \def\mathclose#1{#1}
\def\mathpunct#1{#1} \def\mathstrut{} \def\strut{} \def\newline{} \def\index#1{} \def\addcontentsline#1#2#3{}
\NewDocumentCommand\hyperref{om}{#2} \NewDocumentCommand\rule{omm}{} \NewDocumentCommand\includegraphics{som}{}
\NewDocumentCommand\cite{soom}{} \let\citep\cite \let\citet\cite \let\onlinecite\cite \let\nocite\cite
\def\texorpdfstring#1#2{#1} \def\lefteqn#1{#1} \def\boxed#1{#1} \def\Aboxed#1{#1} \def\shoveleft#1{#1}
\def\shoveright#1{#1} \def\textcolor#1#2{#2} \def\color#1{} \def\phantom#1{} \def\hphantom#1{} \def\vphantom#1{}
\NewDocumentCommand\hspace{sm}{\quad} \NewDocumentCommand\vspace{sm}{} \NewDocumentCommand\smash{om}{#2}
\NewDocumentCommand\MoveEqLeft{o}{} \NewDocumentCommand\displaybreak{o}{} \def\allowbreak{} \def\noalign#1{}
\def\intertext#1{} \def\shortintertext#1{} \def\xspace{} \def\protect{} \def\qedhere{} \def\fl{}
\def\normalfont{}
\def\displaystyle{} \def\textstyle{} \def\nobreak{} \def\long{} \def\eqalign#1{\begin{aligned}#1\end{aligned}}
"""

_BOOK = r"""
\numberwithin{section}{chapter} \setcounter{secnumdepth}{2} \@addtoreset{equation}{chapter}
\def\theequation{\ifnum\c@chapter>0 \thechapter.\fi\arabic{equation}}
\def\frontmatter{\@mainmatterfalse} \def\mainmatter{\@mainmattertrue} \def\backmatter{\@mainmatterfalse}
\def\appendix{\setcounter{chapter}{0}\setcounter{section}{0}\gdef\thechapter{\Alph{chapter}}}
"""
_LETTERED_EQUATIONS = r"""
\def\appendix{\setcounter{section}{0}\gdef\thesection{\Alph{section}}\numberwithin{equation}{section}}
"""
_IOP = (
    _LETTERED_EQUATIONS
    + r"""
\def\eqnobysec{\numberwithin{equation}{section}}
\def\numparts{\begin{subequations}} \def\endnumparts{\end{subequations}}
"""
)
_REVTEX = r"""
\def\thesection{\Roman{section}} \def\thesubsection{\thesection\ \Alph{subsection}}
\def\thesubsubsection{\thesubsection\ \arabic{subsubsection}}
\NewDocumentCommand\appendix{s}{\setcounter{section}{0}\@addtoreset{equation}{section}%
  \gdef\thesection{\Alph{section}}\gdef\thesubsection{\thesection\ \arabic{subsection}}%
  \gdef\thesubsubsection{\thesubsection\ \alph{subsubsection}}\gdef\theequation{\thesection\arabic{equation}}}
"""
_PHYSICS = r"""
\def\@derivative#1#2#3#4{\IfNoValueTF{#4}{\frac{#1#2}{#1 #3#2}}{\frac{#1#2 #3}{#1 #4#2}}}
\NewDocumentCommand\dv{somg}{\IfNoValueTF{#2}{\@derivative{d}{}{#3}{#4}}{\@derivative{d}{^{#2}}{#3}{#4}}}
\NewDocumentCommand\pdv{somgg}{\IfNoValueTF{#5}{%
  \IfNoValueTF{#2}{\@derivative{\partial}{}{#3}{#4}}{\@derivative{\partial}{^{#2}}{#3}{#4}}}%
  {\frac{\partial^2 #3}{\partial #4\partial #5}}}
\NewDocumentCommand\dd{g}{\,\mathrm{d}\IfValueT{#1}{#1}} \NewDocumentCommand\abs{sm}{\left|#2\right|}
\NewDocumentCommand\qty{g}{\IfValueT{#1}{\left(#1\right)}} \def\pqty#1{\left(#1\right)} \def\bqty#1{\left[#1\right]}
\def\qq#1{\quad\text{#1}\quad} \def\qand{\qq{and}} \def\qfor{\qq{for}} \def\qc{,\quad}
"""

#: By the name of a class or a package. A copy of one of these beside the manuscript is not read.
PACKAGES = {
    **dict.fromkeys(words("amsmath amssymb amsthm amsfonts mathtools natbib hyperref graphicx bm cite article"), ""),
    **dict.fromkeys(["book", "report", "scrbook", "scrreprt", "memoir"], _BOOK),
    **dict.fromkeys(["revtex4", "revtex4-1", "revtex4-2"], _REVTEX),
    "iopart": _IOP,
    "elsarticle": _LETTERED_EQUATIONS,
    "jheppub": r"\numberwithin{equation}{section}",
    "physics": _PHYSICS,
}
#: By the name of an option of the class.
OPTIONS = {"eqsecnum": r"\@addtoreset{equation}{section}\def\theequation{\arabic{section}.\arabic{equation}}"}
