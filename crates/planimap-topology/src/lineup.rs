//! A sequence of numbered items that is searched by halving, and from which an item is taken without comparing any.

/// A row is halved when it is this long.
const ROW_LENGTH: usize = 256;

/// The items are held in short rows, so that little has to move.
pub(crate) struct Lineup {
    rows: Vec<Vec<u32>>,
    /// The numbers of the rows that are not empty, in order.
    order: Vec<u32>,
    row_of_item: Vec<u32>,
}

impl Lineup {
    /// An empty sequence, for items below `count`.
    pub(crate) fn new(count: usize) -> Self {
        Self { rows: Vec::new(), order: Vec::new(), row_of_item: vec![0; count] }
    }

    /// A position in `order`, and the position in that row of the first item that does not go before.
    #[inline]
    fn search(&self, mut goes_before: impl FnMut(u32) -> bool) -> Option<(usize, usize)> {
        let place = self.order.get(1..)?.partition_point(|&row| goes_before(self.rows[row as usize][0]));
        Some((place, self.rows[self.order[place] as usize].partition_point(|&item| goes_before(item))))
    }

    /// The last item that goes before.
    pub(crate) fn last_before(&self, goes_before: impl FnMut(u32) -> bool) -> Option<u32> {
        let (place, position) = self.search(goes_before)?;
        self.rows[self.order[place] as usize][..position].last().copied()
    }

    /// Puts an item after all that go before.
    #[inline]
    pub(crate) fn insert(&mut self, item: u32, goes_before: impl FnMut(u32) -> bool) {
        let Some((place, position)) = self.search(goes_before) else { return self.add_row(0, vec![item]) };
        self.row_of_item[item as usize] = self.order[place];
        let row = &mut self.rows[self.order[place] as usize];
        row.insert(position, item);
        if row.len() == ROW_LENGTH {
            let second_half = row.split_off(ROW_LENGTH / 2);
            self.add_row(place + 1, second_half);
        }
    }

    fn add_row(&mut self, place: usize, items: Vec<u32>) {
        let row = self.rows.len() as u32;
        for &item in &items {
            self.row_of_item[item as usize] = row;
        }
        self.rows.push(items);
        self.order.insert(place, row);
    }

    pub(crate) fn remove(&mut self, item: u32) {
        let number = self.row_of_item[item as usize];
        let row = &mut self.rows[number as usize];
        row.remove(position_of(item, row));
        if row.is_empty() {
            *row = Vec::new();
            self.order.remove(position_of(number, &self.order));
        }
    }

    /// The items before one, the nearest first.
    pub(crate) fn before(&self, item: u32) -> impl Iterator<Item = u32> {
        let number = self.row_of_item[item as usize];
        let row = &self.rows[number as usize];
        let earlier_rows = std::iter::once_with(move || &self.order[..position_of(number, &self.order)]);
        let earlier = earlier_rows.flatten().rev().flat_map(|&row| self.rows[row as usize].iter().rev());
        row[..position_of(item, row)].iter().rev().chain(earlier).copied()
    }
}

/// The position of a number that is in the list.
#[inline]
fn position_of(number: u32, list: &[u32]) -> usize {
    list.iter().position(|&other| other == number).unwrap_or(0)
}
