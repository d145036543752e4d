"""Give the documents that name no schema an ODD or a grammar, where that is no worse than tei_all."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from teilint.commands.init.candidates import Candidates
from teilint.commands.init.draft import Draft
from teilint.commands.init.mappings import stem_of
from teilint.commands.init.survey import OnStage, Survey, SurveyedDocument
from teilint.findings import TeilintError
from teilint.phrasing import counted, listing
from teilint.project.config import Choice
from teilint.project.fit import Attempt, Fit, sample_of
from teilint.resources.vault import vault_address
from teilint.session import selection
from teilint.session.trials import Setup, SetupOf, Trials

# An ODD that is derived from another is stricter, so it is preferred even if it passes somewhat fewer files.
_SHARE_FOR_DESCENDANTS = 0.8


class _Option(NamedTuple):
    """An ODD, a grammar, or the schemas that other documents in the folder name."""

    odd: str | None
    schemas: tuple[str, ...] = ()


class _Decision(NamedTuple):
    """`worse` is a file outside the sample that speaks against the option."""

    option: _Option | None
    objection: str | None = None
    worse: str | None = None


def propose_groups(
    survey: Survey, trials: Trials, mappings: Mapping[str, str], draft: Draft, progress: OnStage
) -> None:
    if all(each.associations for each in survey.documents):
        return
    odds = Candidates(survey, trials, draft, progress)
    groups: dict[tuple[str, str], list[SurveyedDocument]] = defaultdict(list)
    named: dict[tuple[str, str], Counter[tuple[str, ...]]] = defaultdict(Counter)
    for each in survey.documents:
        key = os.path.dirname(each.location), each.root
        if each.associations:
            named[key][_named_by(each, survey, trials, mappings)] += 1
        elif survey.real(each.location) not in odds.parts:
            groups[key].append(each)
    tried: set[str] = set()
    total = sum(map(len, groups.values()))

    def on_try(document: str) -> None:
        progress("Trying schemas on documents", len(tried), total)
        tried.add(document)

    trials.on_try = on_try
    default = _Default(trials)
    alike: dict[tuple[_Option | None, str | None], list[_FolderChoice]] = defaultdict(list)
    for key, documents in groups.items():
        commonest = next((schemas for schemas, _ in named[key].most_common() if schemas), ())
        choice = _FolderChoice(documents, commonest, odds, default, trials)
        alike[choice.decision.option, choice.decision.objection].append(choice)
        tried.update(choice.documents)
    for choices in alike.values():
        _write(choices, default, draft)


def _named_by(
    document: SurveyedDocument, survey: Survey, trials: Trials, mappings: Mapping[str, str]
) -> tuple[str, ...]:
    """Nothing unless a group could give other documents the same."""
    named = document.associations
    if all(each.how in ("xml-model", "oxygen") and not each.phase and not each.problem for each in named):
        with suppress(TeilintError):
            locations = [trials.project.resolver.locate(each.href, each.position.file) for each in named]
            if not any(map(vault_address, locations)):
                mapped = (mappings.get(each, each) for each in locations)
                return tuple(dict.fromkeys(survey.real(at) if os.path.isabs(at) else at for at in mapped))
    return ()


class _Default:
    """What applies without a group: tei_all. Without a TEI release, the starter gives some verdicts."""

    def __init__(self, trials: Trials) -> None:
        selected = selection.default(trials.options, trials.config)
        self.is_at_hand = not isinstance(trials.project.load(selected.request).schema, TeilintError)
        if not self.is_at_hand:
            selected = selected._replace(request=selected.request._replace(tei_source="starter"))
        self.name = "tei_all" if self.is_at_hand else "teilint's starter, for want of tei_all"
        self.setup_of: SetupOf = lambda _: Setup((selected,))

    def certain(self, fit: Fit) -> Fit:
        """What the starter refuses, the TEI may yet accept."""
        if self.is_at_hand:
            return fit
        return Fit(tuple(each if each.valid else Attempt(None, None) for each in fit.attempts))


class _FolderChoice:
    """The choice for one folder's documents of one root."""

    def __init__(
        self,
        documents: list[SurveyedDocument],
        named: tuple[str, ...],
        odds: Candidates,
        default: _Default,
        trials: Trials,
    ) -> None:
        self.documents = [each.location for each in documents]
        self._sample = sample_of(self.documents)
        self._odds, self._default, self._trials = odds, default, trials
        sample = sample_of(documents)
        options = [_Option(odd.location) for odd in odds.likeliest(odds.by_location.values(), sample, named)]
        if len(named) == 1 and named[0] in odds.by_location:
            options = list(dict.fromkeys([_Option(named[0]), *options]))
        elif named and options and self._has_grammar(theirs := _Option(None, named)):
            # It comes after the ODD from which it seems to be generated.
            is_generated = stem_of(options[0].odd or "") in map(stem_of, named)
            options.insert(int(is_generated), theirs)
        self._named = named
        self.fits: dict[_Option, Fit] = {}
        self.before = trials.fit(self._sample, default.setup_of)
        self.decision = self._decided(options, self._best)
        if self.decision.option is None or self.decision.objection:
            grammars = [
                _Option(None, (each.location,)) for each in odds.likeliest(odds.grammars, sample, named)
            ]
            # The likeliest that will do, since the one that passes most may only be the laxest.
            second = self._decided([each for each in grammars if each not in options], lambda left: left[0])
            if second.option and (self.decision.option is None or not second.objection):
                self.decision = second

    def _setup_of(self, option: _Option) -> SetupOf:
        trials = self._trials
        choice = Choice(trials.config.exclude, option.odd, option.schemas, None, None, None)
        setup = Setup(tuple(selection.of_choice(choice, trials.options, trials.config)))
        return lambda _: setup

    def _has_grammar(self, option: _Option) -> bool:
        """Rules alone would pass what tei_all rightly refuses."""
        setup = self._setup_of(option)(self.documents[0])
        schemas = (self._trials.project.load(each.request).schema for each in setup.schemas)
        return any(not isinstance(each, TeilintError) and each.has_grammar for each in schemas)

    def _decided(self, options: list[_Option], best_of: Callable[[list[_Option]], _Option]) -> _Decision:
        """Schematron is slow, and can only worsen a fit. So it runs for an option only while that leads."""
        quick = {
            each: self._trials.fit(self._sample, self._setup_of(each), with_rules=False) for each in options
        }
        left = [each for each, fit in quick.items() if any(a.errors is not None for a in fit.attempts)]
        self.fits |= {each: quick[each] for each in left}
        refused = []
        while left:
            best = best_of(left)
            setup_of, worse = self._setup_of(best), None
            objection = self.fits[best].objection(self._default.certain(self.before))
            if not objection and not self.fits[best].with_rules:
                self.fits[best] = self._trials.fit(self._sample, setup_of)
                continue
            if not objection:
                worse = self._trials.first_made_worse(self.documents, setup_of, self._default.setup_of)
                if worse is None:
                    return _Decision(best, self._doubt(best))
            refused.append(_Decision(best, objection or "files outside the sample would fare worse", worse))
            left.remove(best)
        return refused[0] if refused else _Decision(None)

    def _doubt(self, option: _Option) -> str | None:
        location = option.odd or option.schemas[0]
        if location not in self._named and self._odds.has_other_version(location):
            return "the project has several versions of it"
        return None

    def _best(self, options: list[_Option]) -> _Option:
        """Among equals, the earlier one wins."""

        def score(option: _Option) -> tuple[int, int]:
            return self.fits[option].passed, -self.fits[option].errors

        best = max(options, key=score)
        enough = self.fits[best].passed * _SHARE_FOR_DESCENDANTS
        descendants = [
            each
            for each in options
            if each.odd and best.odd in self._odds.by_location[each.odd].ancestors
            if score(each) == score(best) or self.fits[each].passed >= enough > 0
        ]
        return self._best(descendants) if descendants else best


def _write(choices: list[_FolderChoice], default: _Default, draft: Draft) -> None:
    """Folders with the same decision are told of together."""

    def name(option: _Option) -> str:
        return listing([*map(draft.shown, [option.odd] if option.odd else option.schemas)], "and")

    documents = [document for choice in choices for document in choice.documents]
    fits: dict[str, Fit] = {}
    for choice in choices:
        own = {name(option): fit for option, fit in choice.fits.items()}
        for label, fit in {default.name: choice.before, **own}.items():
            fits[label] = fits.get(label, Fit(())).joined(fit)
    folders = [f"{draft.shown(each)}/" for each in dict.fromkeys(map(os.path.dirname, documents))]
    where = listing(folders, "and", 3)
    draft.remarks.append(f"{counted(len(documents), 'document')} in {where} without a schema:")
    draft.remarks += [f"  {label}: {fit}" for label, fit in fits.items()]
    option, objection, worse = choices[0].decision
    if option is None:
        draft.remarks.append("No fitting ODD or grammar was found, so these are checked against tei_all.")
        folder = _shell_quoted(folders[0]) if len(folders) == 1 else "FOLDER"
        command = f"teilint infer {folder} --output project.odd"
        draft.remarks.append(f"For an ODD of just the markup that they use, run `{command}`.")
        return
    draft.add_group(documents, option.odd, option.schemas, objection)
    if objection:
        example = f", such as {draft.shown(worse)}" if worse else ""
        draft.remarks.append(f"{name(option)} is commented out, as {objection}{example}. tei_all stays.")
    else:
        draft.remarks.append(
            f"{name(option)} is set for {len(documents)} of the documents that name no schema."
        )


def _shell_quoted(path: str) -> str:
    """Double quotes serve in every shell."""
    return path if re.fullmatch(r"[\w./][\w./-]*", path) else f'"{path}"'
