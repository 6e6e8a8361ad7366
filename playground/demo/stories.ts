/** The demo's articles, in the simulator's marks. They are fiction, and their pictures are drawn at the start. */

export interface Story {
  title: string;
  text: string;
}

const OPENING = `![The northern ridges, an hour before sunrise](ridges.png)

The road leaves the valley in the dark and climbs for three days. Each ridge looks like the last one until the next appears behind it, and by the first noon you have stopped counting.

Nobody built it. Salt went up on mules and wool came down, and after four hundred years of that there was a road. It never takes the short way, because a loaded animal will not, and it passes every spring within a day’s walk.

# The first day: beeches

For six hours there is nothing to see but trunks. The track has sunk so deep that roots cross it overhead, and last autumn’s leaves lie in it to the knee. Then the trees grow shorter, lean all one way, and stop.

Above them stands the first shelter: four walls, half a roof and a tin box with a notebook in it. Walkers write down the date, the weather and whether the spring is running. The notebook is the only forecast that anyone here trusts.`;

const MIDDLE = `> The road never takes the short way, because a loaded animal will not.

# The second day: grass

The high pasture is wider than the map admits. Cairns mark the way, each just in sight of the one before, and in fog the rule is never to leave one until you have found the next. It makes for slow walking and long rests.

![Morning, from the shelter](morning.png)
![Noon on the high pasture](noon.png)
![The last light at the pass](evening.png)

By afternoon the wind has dropped and the far slopes have turned blue, then grey, then a colour that is only distance. Sheep bells carry for miles. The flock itself never comes into view.`;

const ENDING = `# The third day: the way down

The pass is a disappointment, as passes are: a wet saddle with a post in it. But a hundred steps further the ground falls away, and there is the whole southern country at once, with its river, its poplars and its smoke.

![The southern valley, from below the pass](valley.png)

The descent takes five hours and all that is left of your knees. At the bottom the old road slips under the asphalt without a sign, and a bus comes twice a day. It is back in the northern valley in fifty minutes.`;

export const HILLS = {
  title: 'Three days over the hills',
  /** One save each, so that the history has something to compare. */
  drafts: [OPENING, `${OPENING}\n\n${MIDDLE}`, `${OPENING}\n\n${MIDDLE}\n\n${ENDING}`],
};

export const HILLS_IN_RUSSIAN: Story = {
  title: 'Три дня через холмы',
  text: `![Северные гряды за час до рассвета](ridges.png)

Дорога уходит из долины затемно и три дня идёт в гору. Каждая гряда кажется последней, пока за ней не покажется следующая, и к первому полудню перестаёшь их считать.

> Дорога никогда не идёт напрямик, потому что так не пойдёт гружёный мул.

# Вниз

Перевал разочаровывает, как все перевалы: мокрая седловина и столб. Но через сто шагов земля уходит из-под ног, и открывается весь юг сразу, с рекой, тополями и дымом.

![Южная долина из-под перевала](valley.png)`,
};

export const SHORTER: Story[] = [
  {
    title: 'A lake that comes and goes',
    text: `![The basin in April](basin.png)

Every spring a meadow in the limestone country fills from below, and by July it is a meadow again. The farmers keep a boat and a scythe in the same shed.

# Where the water goes

It leaves as it came, through a dozen holes no wider than a bucket. Dye poured into one of them turned up nine days later, in a well on the other side of the range.`,
  },
  {
    title: 'Why far hills are blue',
    text: `![Five ridges, each paler than the last](haze.png)

Air is not quite clear. It scatters blue light more than red, so every mile between you and a hill lays a little more sky over it. Painters knew the rule long before anyone could say why.

> Every mile lays a little more sky over a hill.

Walkers use it too. A slope that is still green can be reached today, and a blue one is for tomorrow.`,
  },
];

/** Saved and not published, so that the list and Strapi's Preview have a change to show. */
export const AFTERTHOUGHT =
  'After rain the rule fails: washed air brings everything a day closer than it is.';

/** Made in the first editor, with a mobile version. */
export const FROM_THE_ARCHIVE: Story = {
  title: 'The last ferry',
  text: `The ferry at Varn has crossed the same four hundred metres of river since before there was a timetable. It has no engine. A cable holds it against the current, and the current does the rest.

The ferryman angles the hull with one long oar, then sits down. The crossing takes six minutes in spring and eleven in August, and regulars tell the season by it.

A bridge opens upstream next year. He has been asked what he will do then, and says that he would like to see the other bank properly.`,
};
