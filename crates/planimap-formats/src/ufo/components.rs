//! Components: their nesting, what they draw, and which of them must be decomposed.

use planimap::Builder;
use planimap::glyph::{self, Contour, Node};

use super::Font;
use super::glif::Component;
use crate::{Error, Limit, Limits};

/// A glyph's new contours, and for each of its components whether they replace it.
#[derive(Clone)]
pub(super) struct Edit {
    pub(super) contours: Vec<Contour>,
    pub(super) is_decomposed: Vec<bool>,
}

/// How deeply each glyph's components are nested. It fails if they run in a circle, or would be over a limit.
pub(super) fn levels(font: &Font, limits: &Limits) -> Result<Vec<usize>, Error> {
    #[derive(Clone, Copy)]
    enum State {
        Unseen,
        Open,
        Done { level: usize, points: usize },
    }
    let (mut states, mut copied) = (vec![State::Unseen; font.glyphs.len()], 0usize);
    let mut levels = vec![0; font.glyphs.len()];
    let mut pending: Vec<(usize, bool)> = (0..font.glyphs.len()).rev().map(|glyph| (glyph, false)).collect();
    while let Some((glyph, are_bases_done)) = pending.pop() {
        let glif = &font.glyphs[glyph].glif;
        let bases = glif.components.iter().filter_map(|component| font.numbers.get(&component.base).copied());
        match states[glyph] {
            State::Unseen => {
                states[glyph] = State::Open;
                pending.extend([(glyph, true)].into_iter().chain(bases.map(|base| (base, false))));
            }
            State::Open if are_bases_done => {
                let mut placed = 0usize;
                for base in bases {
                    if let State::Done { level, points } = states[base] {
                        (levels[glyph], placed) = (levels[glyph].max(level + 1), placed.saturating_add(points + 1));
                    }
                }
                let points = placed.saturating_add(glif.contours.iter().map(|contour| contour.nodes.len() + 1).sum());
                copied = copied.saturating_add(placed);
                for (limit, count) in
                    [(Limit::Nesting, levels[glyph]), (Limit::Elements, points), (Limit::Expansion, copied)]
                {
                    limits.check(limit, count).map_err(|error| font.blame(glyph, error))?;
                }
                states[glyph] = State::Done { level: levels[glyph], points: points.min(usize::MAX - 1) };
            }
            State::Open => {
                return Err(font
                    .blame(glyph, Error::invalid("the glyph is a component of itself, or of one of its components")));
            }
            State::Done { .. } => {}
        }
    }
    Ok(levels)
}

/// A font as it is once some edits are made.
#[derive(Clone, Copy)]
pub(super) struct Family<'a> {
    pub(super) font: &'a Font,
    pub(super) edits: &'a [Option<Edit>],
}

impl Family<'_> {
    /// All that a glyph draws.
    pub(super) fn contours(self, glyph: usize) -> Vec<Contour> {
        let (glif, edit) = (&self.font.glyphs[glyph].glif, self.edits.get(glyph).and_then(Option::as_ref));
        let kept = glif.components.iter().enumerate().filter(|(i, _)| edit.is_none_or(|edit| !edit.is_decomposed[*i]));
        let own = edit.map_or(&glif.contours, |edit| &edit.contours).iter().cloned();
        own.chain(kept.flat_map(|(_, component)| self.placed(component))).collect()
    }

    /// What a component draws. Anchors and identifiers belong to its glyph, and stay there.
    fn placed(self, component: &Component) -> Vec<Contour> {
        let contours = self.font.numbers.get(&component.base).map(|&base| self.contours(base)).unwrap_or_default();
        let untagged = |mut node: Node| {
            node.tag = None;
            node
        };
        let drawn = contours.into_iter().filter(|contour| contour.nodes.len() > 1);
        drawn
            .map(|contour| Contour::new(contour.transformed(component.transform).nodes.into_iter().map(untagged)))
            .collect()
    }

    /// The kept components whose glyphs have been edited, and that lie in or around another part. An edit may have
    /// turned a contour round, and so made a counter of what was none.
    fn rewound_counters(
        self,
        glyph: usize,
        own: &[Contour],
        kept: &[usize],
        placed: &[Vec<Contour>],
        builder: &Builder,
    ) -> Result<Vec<usize>, planimap::Error> {
        let (components, unedited) = (&self.font.glyphs[glyph].glif.components, Self { edits: &[], ..self });
        let is_edited = |&part: &usize| unedited.placed(&components[kept[part]]) != placed[kept[part]];
        let edited: Vec<usize> = (0..kept.len()).filter(is_edited).collect();
        if edited.is_empty() {
            return Ok(edited);
        }
        let parts = kept.iter().map(|&component| &placed[component][..]).chain([own]).map(glyph::to_bez_path);
        let pieces = builder.divide(parts.collect::<Result<Vec<_>, _>>()?)?;
        let shared: Vec<usize> =
            pieces.iter().map(|piece| piece.operands()).filter(|all| all.len() > 1).flatten().copied().collect();
        Ok(edited.into_iter().filter(|part| shared.contains(part)).map(|part| kept[part]).collect())
    }

    /// Nothing, if the glyph has no overlap. The glyphs of its components have been edited.
    pub(super) fn edit(self, glyph: usize, builder: &Builder) -> Result<Option<Edit>, planimap::Error> {
        let glif = &self.font.glyphs[glyph].glif;
        let placed: Vec<Vec<Contour>> = glif.components.iter().map(|component| self.placed(component)).collect();
        let mut is_decomposed = vec![false; placed.len()];
        loop {
            // Decomposing takes the outlines as they were, so that nothing is rounded twice.
            let decomposed = glif.components.iter().zip(&is_decomposed).filter(|(_, is_decomposed)| **is_decomposed);
            let mut contours = glif.contours.clone();
            contours.extend(decomposed.flat_map(|(component, _)| Self { edits: &[], ..self }.placed(component)));

            let kept: Vec<usize> = (0..placed.len()).filter(|&component| !is_decomposed[component]).collect();
            let overlapping = |own: &[Contour]| {
                let parts: Vec<&[Contour]> =
                    [own].into_iter().chain(kept.iter().map(|&component| &placed[component][..])).collect();
                let found = if kept.is_empty() { Vec::new() } else { builder.overlapping_glyph_parts(&parts)? };
                Ok::<Vec<usize>, planimap::Error>(
                    found.into_iter().filter_map(|part| Some(kept[part.checked_sub(1)?])).collect(),
                )
            };
            let mut found = overlapping(&contours)?;
            let is_changed = found.is_empty() && builder.remove_glyph_overlaps(&mut contours)?;
            if is_changed {
                found = overlapping(&contours)?;
            }
            if found.is_empty() && usize::from(!contours.is_empty()) + kept.len() > 1 {
                found = self.rewound_counters(glyph, &contours, &kept, &placed, builder)?;
            }
            if found.is_empty() {
                return Ok((is_changed || is_decomposed.contains(&true)).then_some(Edit { contours, is_decomposed }));
            }
            found.into_iter().for_each(|component| is_decomposed[component] = true);
        }
    }
}
