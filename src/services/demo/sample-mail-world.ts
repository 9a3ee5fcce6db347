import { DAY, HOUR, INES, UNSEEN, YUKI, type Sample } from './sample-mail-cast.js';

export const FROM_ABROAD: readonly Sample[] = [
  {
    minutesAgo: 412 * DAY + 9 * HOUR + 24,
    from: { name: 'Ελένη Παππά', address: 'eleni@example.org' },
    subject: 'Χαιρετίσματα από τη Νάξο',
    text: 'Γεια σου!\n\nΗ θάλασσα είναι υπέροχη και το δωμάτιό σου σε περιμένει.\nΠότε θα έρθεις;\n\nΕλένη\n',
  },
  {
    minutesAgo: 203 * DAY + 2 * HOUR + 5,
    from: { name: 'Ольга Соколова', address: 'olga@example.com' },
    subject: 'Рецепт бабушкиного пирога',
    text: 'Привет!\n\nТри яйца, стакан сахара, стакан муки и пять кислых яблок.\nСорок минут в духовке, и готово.\n\nОльга\n',
  },
  {
    minutesAgo: 96 * DAY + 13 * HOUR + 37,
    from: { name: 'ليلى حداد', address: 'layla@example.net' },
    subject: 'شكرًا على الكتاب',
    text: 'مرحبًا،\n\nوصل الكتاب اليوم، وقد بدأت قراءته. شكرًا جزيلًا!\n\nليلى\n',
  },
  {
    minutesAgo: 58 * DAY + 16 * HOUR + 2,
    from: { name: '김민준', address: 'minjun@example.com' },
    subject: '서울에 오시면 연락 주세요',
    text: '안녕하세요!\n\n집 근처에 맛있는 국숫집이 생겼어요. 서울에 오시면 같이 가요.\n\n민준 드림\n',
  },
  {
    minutesAgo: 27 * DAY + 11 * HOUR + 49,
    from: { name: '陈静', address: 'jing@example.org' },
    subject: '周末一起包饺子吧',
    text: '你好！\n\n这个周日下午来我家包饺子吧。面和馅儿我来准备，你带上好胃口就行。\n\n陈静\n',
  },
  {
    minutesAgo: 11 * DAY + 3 * HOUR + 14,
    from: { name: 'Zoé Lefèvre', address: 'zoe@example.com' },
    cc: [INES],
    subject: 'Crêpes à la maison, ça vous dit ?',
    text: 'Coucou,\n\nJ’ai enfin une vraie crêpière. Venez goûter ça vendredi, vers 19 h !\n\nÀ bientôt,\nZoé\n',
  },
  {
    minutesAgo: 7 * HOUR + 9,
    from: YUKI,
    subject: '京都からこんにちは',
    flags: UNSEEN,
    text: 'お元気ですか。\n\n昨日、鴨川沿いを散歩していたら、小さな古本屋を見つけました。\n今度こちらに来たときに、ぜひ一緒に行きましょう。\n\nゆき\n',
  },
];
