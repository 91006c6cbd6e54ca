// SPDX-License-Identifier: GPL-2.0
#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>
#include <wchar.h>

#include "shared/util/clock.h"
#include "src/steadyctl/top_view.h"

#define NAP_NS (100 * NSEC_PER_MSEC)
#define CONTROL(letter) ((letter)&0x1f)

static const struct {
	attr_t attributes;
	/* Of the text; negative for the terminal's own. */
	short colour;
} looks[TONES] = {
	[TONE_PLAIN] = { A_NORMAL, -1 },
	[TONE_HEADING] = { A_REVERSE, -1 },
	[TONE_LATE] = { A_BOLD, COLOR_YELLOW },
	[TONE_LOST] = { A_BOLD, COLOR_RED },
	[TONE_STREAMS] = { A_NORMAL, COLOR_GREEN },
	[TONE_OTHERS] = { A_NORMAL, COLOR_CYAN },
	[TONE_SLACK] = { A_NORMAL, -1 },
};

static struct {
	SCREEN *terminal;
	bool has_colour;
	/* Where the next character goes. curses' own cursor would wrap. */
	int line, column;
} screen;

static void start_colours(void)
{
	const char *unwanted = getenv("NO_COLOR");

	screen.has_colour = !(unwanted && *unwanted) && has_colors() && start_color() == OK &&
			    use_default_colors() == OK;
	for (short tone = 0; screen.has_colour && tone < TONES; tone++)
		if (looks[tone].colour >= 0)
			init_pair(tone, looks[tone].colour, -1);
}

bool screen_open(void)
{
	if (isatty(STDOUT_FILENO))
		screen.terminal = newterm(NULL, stdout, stdin);
	if (!screen.terminal)
		return false;
	if (!tigetstr("cup")) {
		screen_close();
		return false;
	}
	cbreak();
	noecho();
	keypad(stdscr, true);
	curs_set(0);
	start_colours();
	return true;
}

void screen_close(void)
{
	endwin();
	delscreen(screen.terminal);
}

static void put_character(wchar_t character)
{
	int width = wcwidth(character);

	if (width < 0) {
		character = L'?';
		width = 1;
	}
	if (screen.line < LINES && screen.column + width <= COLS)
		mvaddnwstr(screen.line, screen.column, &character, 1);
	screen.column += width;
}

static void put(enum tone tone, const char *text)
{
	wchar_t character;
	int length;

	attr_set(looks[tone].attributes, screen.has_colour && looks[tone].colour >= 0 ? tone : 0,
		 NULL);
	for (; (length = mbtowc(&character, text, MB_CUR_MAX)) > 0; text += length)
		put_character(character);
}

static void end_line(enum tone tone)
{
	while (tone == TONE_HEADING && screen.column < COLS)
		put(tone, " ");
	screen.line++;
	screen.column = 0;
}

static void draw(const struct sample *sample, struct view *view)
{
	const struct canvas canvas = {
		.width = MAX(COLS, 1),
		.height = MAX(LINES, 1),
		.put = put,
		.end_line = end_line,
	};

	erase();
	screen.line = screen.column = 0;
	frame_draw(&canvas, sample, view);
	refresh();
}

static void scroll_back(struct view *view, size_t count)
{
	view->first_stream -= MIN(view->first_stream, count);
}

/* The next frame brings the view back within the lists. */
static void obey(struct view *view, int key)
{
	switch (key) {
	case KEY_DOWN:
	case 'j':
		view->first_stream++;
		break;
	case KEY_UP:
	case 'k':
		scroll_back(view, 1);
		break;
	case KEY_NPAGE:
	case ' ':
		view->first_stream += view->stream_lines;
		break;
	case KEY_PPAGE:
	case 'b':
		scroll_back(view, view->stream_lines);
		break;
	case KEY_HOME:
	case 'g':
		view->first_stream = 0;
		break;
	case KEY_END:
	case 'G':
		view->first_stream = SIZE_MAX;
		break;
	case '\t':
		view->first_disk += view->disk_lines;
		break;
	case KEY_LEFT:
	case '<':
		order_step(&view->order, -1);
		break;
	case KEY_RIGHT:
	case '>':
		order_step(&view->order, 1);
		break;
	case 'r':
		view->order.is_reversed = !view->order.is_reversed;
		break;
	case CONTROL('L'):
		clearok(curscr, true);
		break;
	default:
		break;
	}
}

static int await_key(int64_t until_ns)
{
	const int64_t left_ms = (until_ns - clock_now_ns()) / NSEC_PER_MSEC + 1;
	int key;

	timeout(MIN(MAX(left_ms, 0), INT_MAX));
	key = getch();
	/* An input that has ended answers at once. */
	if (key == ERR)
		clock_sleep_ns(MIN(MAX(until_ns - clock_now_ns(), 0), NAP_NS));
	return key;
}

bool screen_show(const struct sample *sample, struct view *view, int64_t until_ns)
{
	int key;

	draw(sample, view);
	do {
		key = await_key(until_ns);
		/* A terminal that has hung up is none any more. */
		if (key == 'q' || key == 'Q' || !isatty(STDOUT_FILENO))
			return false;
		if (key != ERR) {
			obey(view, key);
			draw(sample, view);
		}
	} while (clock_now_ns() < until_ns);
	return true;
}
