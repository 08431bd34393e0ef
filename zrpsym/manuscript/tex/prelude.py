"""What LaTeX, its classes and its packages define, as far as it bears on formulas and their numbers."""

from __future__ import annotations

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
\def\import#1#2{\input{#1/#2}} \def\subimport{\import} \def\subfile{\input}
\def\texorpdfstring#1#2{#1} \def\lefteqn#1{#1} \def\boxed#1{#1} \def\Aboxed#1{#1} \def\shoveleft#1{#1}
\def\shoveright#1{#1} \def\textcolor#1#2{#2} \def\color#1{} \def\phantom#1{} \def\hphantom#1{} \def\vphantom#1{}
\NewDocumentCommand\hspace{sm}{\quad} \NewDocumentCommand\vspace{sm}{} \NewDocumentCommand\smash{om}{#2}
\NewDocumentCommand\MoveEqLeft{o}{} \NewDocumentCommand\displaybreak{o}{} \def\allowbreak{} \def\noalign#1{}
\def\intertext#1{} \def\shortintertext#1{} \def\xspace{} \def\protect{} \def\relax{} \def\qedhere{} \def\fl{}
\def\displaystyle{} \def\textstyle{} \def\nobreak{} \def\long{} \def\eqalign#1{\begin{aligned}#1\end{aligned}}
"""

_BOOK = r"""
\numberwithin{section}{chapter} \setcounter{secnumdepth}{2} \@addtoreset{equation}{chapter}
\def\theequation{\thechapter.\arabic{equation}}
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

#: By the name of a class, a package, or an option of the class.
PACKAGES = {
    **dict.fromkeys(["book", "report", "scrbook", "scrreprt", "memoir"], _BOOK),
    **dict.fromkeys(["revtex4", "revtex4-1", "revtex4-2"], _REVTEX),
    "iopart": _IOP,
    "elsarticle": _LETTERED_EQUATIONS,
    "eqsecnum": r"\@addtoreset{equation}{section}\def\theequation{\arabic{section}.\arabic{equation}}",
    "jheppub": r"\numberwithin{equation}{section}",
    "physics": _PHYSICS,
}
